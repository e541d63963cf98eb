from cutclust.clustering.dynamic._clusters cimport Clusters
from cutclust.editing._slots cimport Slots
from cutclust.editing._watcher cimport Watcher


cdef class Method(Watcher):
    cdef list partitions   # one Clusters per level, finest first; `repair` commits each of them

    cdef int meet(self, Slots slots) except -1
    cdef int insert_level(self, Py_ssize_t index, alpha, rate) except -1
    cdef int delete_level(self, Py_ssize_t index) except -1
    cdef int use_partition(self, Py_ssize_t index, Clusters clusters) except -1
