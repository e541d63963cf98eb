cimport cython
from libc.stdint cimport int32_t, int64_t, uint64_t

from cutclust._native.marks cimport Marks
from cutclust._native.memory cimport IntList
from cutclust._native.types cimport vertex_t, weight_t
from cutclust.communities.dynamic._members cimport Members, Spare
from cutclust.communities.dynamic._stage cimport Setting
from cutclust.editing._graph cimport EditableGraph


cdef struct Mass:
    weight_t volume
    int32_t n_core        # vertices in a core


cdef struct Search:
    IntList found         # the nodes from `done` on are still to be scanned
    Py_ssize_t done
    int64_t stamp
    int64_t scans         # in the present race


@cython.final
cdef class Parts:
    cdef Setting setting
    cdef EditableGraph graph
    cdef bint points          # see `are_joined`
    cdef int32_t* tags        # per node; NONE if there is no such node
    cdef Mass* masses         # per node

    cdef Members members      # a label for each part
    cdef Spare spare
    cdef Mass* totals         # per label
    cdef Marks moved          # nodes whose label has changed; for the owner to take
    cdef Marks changed        # labels whose nodes or total have changed; likewise

    cdef Marks losers         # the ends of the joined edges that have gone
    cdef Marks gainers        # an end of each joined edge that has come, and the new nodes
    cdef uint64_t* ends
    cdef Py_ssize_t ends_capacity
    cdef int64_t* seen        # per node, the stamp of the last search that found it
    cdef int64_t n_searches
    cdef Search known
    cdef Search rival

    cdef int fit(self, Py_ssize_t n_nodes) except -1 nogil
    cdef int change_edge(
        self, vertex_t u, vertex_t v, weight_t former, weight_t weight
    ) except -1 nogil
    cdef int retag(self, vertex_t v, int32_t tag) except -1 nogil
    cdef int weigh(self, vertex_t v, Mass mass) except -1 nogil
    cdef int repair(self) except -1 nogil

    cdef inline bint joins(self, vertex_t u, vertex_t v) noexcept nogil
    cdef inline int add_mass(self, int32_t label, Mass mass, int sign) except -1 nogil
    cdef int move(self, vertex_t v, int32_t label) except -1 nogil
    cdef int32_t open_label(self) except -1 nogil
    cdef int split(self, const uint64_t* ends, Py_ssize_t count) except -1 nogil
    cdef int begin(self, Search* search, vertex_t v) except -1 nogil
    cdef inline int64_t next_scans(self, const Search* search) noexcept nogil
    cdef int advance(self, Search* search, int32_t label, int64_t other) except -1 nogil
    cdef int32_t cut_off(self, const Search* search, int32_t label) except -1 nogil
    cdef int label_new(self, vertex_t v) except -1 nogil
    cdef int join_around(self, vertex_t v) except -1 nogil
