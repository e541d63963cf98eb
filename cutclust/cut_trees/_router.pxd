cimport cython
from libc.stdint cimport int32_t, int64_t

from cutclust._core cimport Solver
from cutclust._native.memory cimport IntList
from cutclust._native.ranks cimport Threshold
from cutclust._native.types cimport arc_t, vertex_t, weight_t
from cutclust.cut_trees._links cimport LinkedTree
from cutclust.editing._flows cimport StoredFlows
from cutclust.editing._graph cimport EditableGraph


cdef struct Twig:
    # One vertex of a search tree
    vertex_t vertex
    int32_t parent      # index of a twig; NONE for a root
    int32_t branch      # the ancestor next to the root; a root's is itself
    arc_t arc           # between the two, in the direction of the flow
    bint is_dead        # an arc on the way to the root is known to be full


cdef struct Front:
    Twig* twigs
    Py_ssize_t size
    Py_ssize_t capacity
    Py_ssize_t next     # the first twig whose arcs have not been looked at
    int64_t scans


cdef struct Mark:
    int64_t round       # twice the number of the last round that came by, plus the front's
    int64_t verdict     # the flow's number if the vertex is in its class; the negative if it is not
    int32_t twig


@cython.final
cdef class Router:
    cdef EditableGraph graph
    cdef LinkedTree tree
    cdef Solver solver
    cdef int64_t patience         # searches may scan the graph this often before push-relabel comes

    cdef Py_ssize_t n_slots       # length of the next two
    cdef Mark* marks
    cdef weight_t* strength       # for the solver; NONE but in `anchors`
    cdef IntList anchors

    # The flow at hand
    cdef int64_t n_flows
    cdef vertex_t source
    cdef weight_t missing         # of the demand
    cdef Threshold threshold
    cdef IntList shown            # the vertices shown to be in the class; a subtree
    cdef vertex_t top             # its highest vertex
    cdef IntList chain
    cdef int64_t n_rounds
    cdef Front fronts[2]

    # After a failure
    cdef weight_t value
    cdef IntList side             # of the source or of its parent, whichever was found first

    cdef int fit(self) except -1 nogil
    cdef int route(self, vertex_t source, weight_t demand, Threshold threshold) except -1 nogil
    cdef int store(self, StoredFlows flows) except -1 nogil
    cdef void clear(self) noexcept nogil
    cdef int recover(self) except -1 nogil

    cdef int search(self) except -1 nogil
    cdef inline int sprout(self, int end, vertex_t v, int32_t parent, arc_t arc) except -1 nogil
    cdef int expand(self, int end) except -1 nogil
    cdef int augment(self, int32_t forward, arc_t arc, int32_t backward) except -1 nogil
    cdef int hand_over(self) except -1 nogil
    cdef inline bint is_strong(self, vertex_t v) noexcept nogil
    cdef inline int is_sink(self, vertex_t v) except -1 nogil
    cdef int is_in_class(self, vertex_t v) except -1 nogil
