from cutclust._core cimport Network, Work
from cutclust._native.types cimport vertex_t


cdef tuple build_tree(const Network* network, vertex_t n, Work* work)
