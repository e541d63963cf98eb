"""The small graphs of the search for breakpoints, and the pile from which threads take them."""

cimport cython
from libc.stdlib cimport free

from cutclust._native.memory cimport reserve, resize
from cutclust._native.system cimport fetch_add, lock, unlock


cdef int allocate(
    Piece* piece, int32_t cluster, Py_ssize_t n, Py_ssize_t n_arcs, double top
) except -1 nogil:
    """`piece` must own no memory."""
    resize(&piece.memory, 2 * (n + n_arcs) + 1, sizeof(weight_t))
    piece.cluster, piece.n, piece.top, piece.is_stalled = cluster, n, top, False
    piece.degree = <weight_t*>piece.memory
    piece.capacity = piece.degree + n
    piece.node = <int32_t*>(piece.capacity + n_arcs)
    piece.first = piece.node + n
    piece.head = piece.first + n + 1
    piece.mate = piece.head + n_arcs
    return 0


@cython.final
cdef class Pile:
    """Last in, first out. A piece's memory goes with it."""

    def __dealloc__(self):
        cdef Py_ssize_t i
        for i in range(self.size):
            free(self.pieces[i].memory)
        free(self.pieces)

    cdef int put(self, Piece* piece) except -1 nogil:
        lock(&self.guard)
        try:
            reserve(&self.pieces, &self.capacity, self.size + 1, sizeof(Piece))
            self.pieces[self.size] = piece[0]
            self.size += 1
            fetch_add(&self.n_unfinished, 1)
            piece.memory = NULL
        finally:
            unlock(&self.guard)
        return 0

    cdef bint take(self, Piece* piece) noexcept nogil:
        """Replace `piece` by the top one, if there is one."""
        free(piece.memory)
        piece.memory = NULL
        lock(&self.guard)
        if self.size:
            self.size -= 1
            piece[0] = self.pieces[self.size]
        unlock(&self.guard)
        return piece.memory != NULL
