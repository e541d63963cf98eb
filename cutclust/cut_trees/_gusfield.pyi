from cutclust._utils.arrays import Int32Array
from cutclust.cut_trees._index import Index
from cutclust.graph.csr import Csr

def gusfield_parents(csr: Csr, index: Index) -> Int32Array: ...
