"""The pile from which threads take the pieces of the search for breakpoints."""

cimport cython
from libc.stdlib cimport free

from cutclust._native.memory cimport reserve
from cutclust._native.system cimport fetch_add, lock, unlock


@cython.final
cdef class Pile:
    """Last in, first out. A piece's memory goes with it."""

    def __dealloc__(self):
        cdef Py_ssize_t i
        for i in range(self.size):
            free(self.tasks[i].piece.memory)
        free(self.tasks)

    cdef int put(self, Task* task) except -1 nogil:
        lock(&self.guard)
        try:
            reserve(&self.tasks, &self.capacity, self.size + 1, sizeof(Task))
            self.tasks[self.size] = task[0]
            self.size += 1
            fetch_add(&self.n_unfinished, 1)
            task.piece.memory = NULL
        finally:
            unlock(&self.guard)
        return 0

    cdef bint take(self, Task* task) noexcept nogil:
        """Replace `task` by the top one, if there is one."""
        free(task.piece.memory)
        task.piece.memory = NULL
        lock(&self.guard)
        if self.size:
            self.size -= 1
            task[0] = self.tasks[self.size]
        unlock(&self.guard)
        return task.piece.memory != NULL
