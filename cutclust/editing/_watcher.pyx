"""What a result has to offer in order to be kept up to date."""


cdef class Watcher:
    """Hears of each edit once the graph has it, and catches up in `repair`.

    Only `repair` may take long, and only `repair` may raise anything but MemoryError, as on Ctrl-C.
    `forget` and `repair` then follow before anything else. The hooks do nothing by default.
    """

    cdef int adopt(self, EditableGraph graph, tuning) except -1:
        """Serve this graph, with the same slots as any before. If it is new, `forget` follows."""
        self.graph = graph
        return 0

    cdef int add_vertex(self, vertex_t v) except -1 nogil:
        return 0

    cdef int remove_vertex(self, vertex_t v) except -1 nogil:
        """`v` has no edges left."""
        return 0

    cdef int change_edge(
        self, vertex_t u, vertex_t v, int32_t edge, weight_t former, weight_t weight
    ) except -1 nogil:
        """The two weights differ; 0 stands for no edge."""
        return 0

    cdef int forget(self) except -1 nogil:
        """The graph may have changed in any way, unannounced."""
        return 0

    cdef int repair(self) except -1 nogil:
        with gil:
            raise NotImplementedError

    cdef int check(self) except -1 nogil:
        """In the debug build, after `repair`: raise AssertionError if an invariant fails."""
        return 0

    cdef Work* work(self) noexcept nogil:
        """The counters of all work so far; every subclass has its own."""
        return NULL
