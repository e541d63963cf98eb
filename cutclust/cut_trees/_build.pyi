from cutclust._exact.weights import Int32Array, Int64Array
from cutclust.graph import Graph

def build(graph: Graph) -> tuple[Int32Array, Int64Array, int, int]: ...
