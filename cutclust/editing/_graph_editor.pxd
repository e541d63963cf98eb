from cutclust.editing._editor cimport Editor
from cutclust.editing._graph cimport EditableGraph
from cutclust.editing._watcher cimport Watcher


cdef class GraphEditor(Editor):
    cdef EditableGraph graph      # the applier's
    cdef Watcher watcher

    cdef int start(self, csr, tuning, Watcher watcher) except -1
    cdef measure(self)
    cdef order(self)
    cdef positions(self, order)
