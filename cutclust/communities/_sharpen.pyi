from cutclust._utils.arrays import Int64Array
from cutclust.graph.csr import Csr

def sharp_weights(csr: Csr, n_threads: int) -> tuple[Int64Array, Int64Array, bool]: ...
