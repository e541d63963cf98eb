"""What a way of updating cut clusterings has to offer."""


cdef class Method(Watcher):
    """A watcher with one partition per α of the tuning; its first `adopt` creates them."""

    def __cinit__(self):
        self.partitions = []

    cdef int meet(self, Slots slots) except -1:
        """Before edits, for a method that needs names: any new ones are among `in_doubt`."""
        return 0

    cdef int insert_level(self, Py_ssize_t index, alpha, rate) except -1:
        """Compute and commit one more level, or change nothing. `adopt` follows."""
        raise NotImplementedError

    cdef int delete_level(self, Py_ssize_t index) except -1:
        """`adopt` follows."""
        del self.partitions[index]
        return 0

    cdef int use_partition(self, Py_ssize_t index, Clusters clusters) except -1:
        """Carry on with another Clusters object, which has the same owners."""
        self.partitions[index] = clusters
        return 0

    def state(self, order):
        """What must be saved beside graph, tuning and ids; `order` lists the slots as saved."""
        return {}
