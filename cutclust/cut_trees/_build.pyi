from cutclust._utils.arrays import Int32Array, Int64Array
from cutclust.graph.csr import Csr

def build(csr: Csr) -> tuple[Int32Array, Int64Array, int, int]: ...
