cimport cython
from libc.stdint cimport int32_t

from cutclust._core cimport Network
from cutclust._native.types cimport arc_t, vertex_t, weight_t


cdef struct Piece:
    vertex_t n
    int32_t* node         # per vertex, whatever the owner wants to know it by
    weight_t* degree      # per vertex, within the piece
    arc_t* first          # n + 1 entries
    vertex_t* head
    arc_t* mate
    weight_t* capacity
    void* memory          # holds all of the above that the piece owns


cdef int allocate(Piece* piece, Py_ssize_t n, Py_ssize_t n_arcs) except -1 nogil


cdef inline Network network_in(
    const Piece* piece, weight_t scale, const weight_t* rooms
) noexcept nogil:
    return Network(
        piece.first, piece.first + 1, piece.head, piece.mate, piece.capacity, scale, rooms, 0, NULL
    )


@cython.final
cdef class Groups:
    cdef vertex_t count
    cdef Py_ssize_t capacity
    cdef vertex_t* group      # per vertex; the groups are in the order of their representatives
    cdef vertex_t* members    # those of group g are members[start[g]:start[g + 1]]
    cdef vertex_t* start
    cdef arc_t* arc_to        # scratch, per group

    cdef vertex_t gather(self, const vertex_t* owner, vertex_t n) except -1 nogil
    cdef int contract(self, const Network* network, arc_t n_arcs, Piece* piece) except -1 nogil
