# The stack of subproblems that the construction of a cut tree works off.

cimport cython
from libc.stdint cimport int32_t, uint32_t, uint64_t
from libc.string cimport memcpy

from cutclust._core cimport Network
from cutclust._native.memory cimport IntList
from cutclust._native.ranks cimport tie_class
from cutclust._native.types cimport vertex_t, weight_t


cdef struct Edge:
    vertex_t u
    vertex_t v
    weight_t weight


cdef struct Piece:
    # A connected graph. Its nodes are numbered: vertices by falling degree, and then stubs.
    int32_t n_nodes
    int32_t n_vertices
    int32_t n_edges
    int32_t pivot
    int32_t stalls      # how many splits in a row have hardly made it smaller
    weight_t outside    # the connectivity of its last node to the pivot, if known; else NONE


cdef inline uint64_t place_key(weight_t degree, vertex_t v, uint32_t copy) noexcept nogil:
    """Rises as the degree falls, and ends in `copy`. Ties are scattered by `tie_class`."""
    cdef float rounded = degree
    cdef uint32_t bits
    memcpy(&bits, &rounded, sizeof(float))
    return <uint64_t><uint32_t>~(bits >> 12 << 3 | tie_class(v)) << 32 | copy


@cython.final
cdef class Pieces:
    cdef Piece* pieces
    cdef Py_ssize_t size
    cdef Py_ssize_t capacity
    cdef IntList labels           # per node of each piece: a vertex, or ~e for the stub of edge e
    cdef Edge* edges              # of each piece, with u < v and by rising u
    cdef Py_ssize_t n_edges
    cdef Py_ssize_t edges_capacity

    cdef Edge* tree               # the result so far; a stub settles where `u` is
    cdef Py_ssize_t n_tree

    cdef int push(self, Piece piece) except -1 nogil
    cdef int push_blocks(self, const Network* network, vertex_t n) except -1
