cimport cython
from libc.stdint cimport int32_t, int64_t, uint32_t

from cutclust._native.memory cimport IntList
from cutclust._native.ranks cimport Threshold
from cutclust._native.types cimport arc_t, vertex_t, weight_t


cdef struct Network:
    const arc_t* first         # per vertex: its arcs are first[v] <= arc < last[v]
    const arc_t* last
    const vertex_t* head       # per arc
    const arc_t* mate          # per arc: the opposite arc
    const weight_t* capacity   # per arc, before scaling; the same for an arc and its mate
    weight_t scale             # multiplies every capacity
    const weight_t* rooms      # per vertex, what it absorbs; NULL if every vertex absorbs `room`
    weight_t room
    const weight_t* strength   # per vertex: decides whether it is an anchor; negative for never


cdef struct Node:
    weight_t inflow   # net; what exceeds the room is excess, and a negative inflow is more room
    uint32_t seen     # the last search that reached it; the largest value if on the source side
    int32_t label     # 0 unless push-relabel has opened it or it is on the source side


cdef struct Links:
    # Meaningful only while push-relabel has the vertex open.
    arc_t current           # no earlier arc of the vertex is admissible
    vertex_t next_active    # in the stack of vertices with excess and the same label
    vertex_t next           # in the list of all vertices with the same label
    vertex_t previous


cdef struct Bucket:
    vertex_t active
    vertex_t first


cdef struct Step:
    # One vertex of a breadth-first tree; parents come before their children.
    vertex_t vertex
    int32_t parent      # index of the parent's step
    arc_t arc           # from the parent
    bint is_leaf        # an anchor, which takes all of `width`
    weight_t width      # no more than this can reach the vertex from the root
    weight_t own        # what the vertex itself takes
    weight_t amount     # after share_out: what flows over `arc`


cdef struct Work:
    int64_t flows
    int64_t arc_scans


cdef inline weight_t room_of(const Network* network, vertex_t v) noexcept nogil:
    return network.room if network.rooms == NULL else network.rooms[v]


cdef void share_out(Step* steps, Py_ssize_t count, weight_t supply) noexcept nogil


@cython.final
cdef class Solver:
    cdef Network network
    cdef Work work
    cdef int64_t next_poll
    cdef int64_t next_look
    cdef const int64_t* give_up   # NULL, unless other threads may make the flow pointless
    cdef int64_t patience         # arc scans that searches may spend per vertex that they serve

    cdef vertex_t source
    cdef weight_t value           # cost of `side`; the minimum once `resume` has returned
    cdef IntList side             # the source first, then vertices known to be on its side
    cdef Threshold threshold
    cdef weight_t lowest_threshold

    cdef Py_ssize_t n_vertices    # length of nodes and links
    cdef Py_ssize_t n_arcs        # length of flow
    cdef weight_t* flow           # flow[mate[a]] == -flow[a]; arcs of the source are not recorded
    cdef Node* nodes
    cdef IntList used_arcs        # covers every non-zero flow, by one of its arcs; may repeat
    cdef IntList used_vertices    # covers every non-zero inflow; may repeat
    cdef IntList waiting          # covers every excess that is neither in `side` nor at an anchor

    cdef uint32_t search          # number of the current search
    cdef Step* steps
    cdef Py_ssize_t steps_capacity

    cdef Links* links
    cdef Bucket* buckets          # per label, up to top_label
    cdef IntList opened           # the vertices that push-relabel has labelled
    cdef IntList queue
    cdef int64_t volume           # arcs of the opened vertices
    cdef int32_t top_label
    cdef int32_t top_active

    cdef int fit(self, Py_ssize_t n_vertices, Py_ssize_t n_arcs) except -1 nogil
    cdef int start(
        self, vertex_t source, Threshold threshold, weight_t lowest_threshold
    ) except -1 nogil
    cdef int resume(self) except -1 nogil
    cdef int resume_with_trial_anchors(self) except -1 nogil
    cdef void clear(self) noexcept nogil
    cdef void recover(self) noexcept nogil

    cdef inline bint is_anchor(self, vertex_t v) noexcept nogil
    cdef inline weight_t excess(self, vertex_t v) noexcept nogil
    cdef inline int receive(self, vertex_t v, weight_t amount) except -1 nogil
    cdef inline int send(self, arc_t arc, weight_t amount) except -1 nogil
    cdef inline int join_side(self, vertex_t v) except -1 nogil
    cdef inline int poll(self) except -1 nogil
    cdef int drain(self, int64_t trial_from) except -1 nogil
    cdef inline uint32_t new_search(self) noexcept nogil
    cdef int augment_from(
        self, vertex_t root, weight_t supply, int64_t scan_limit, int64_t last_scan
    ) except -1 nogil

    cdef inline int send_along(self, Py_ssize_t last, arc_t arc, weight_t amount) except -1 nogil

    cdef int push_relabel(self) except -1 nogil
    cdef inline int open_vertex(self, vertex_t v) except -1 nogil
    cdef inline void enlist(self, vertex_t v, int32_t label) noexcept nogil
    cdef inline void activate(self, vertex_t v) noexcept nogil
    cdef int discharge(self, vertex_t v) except -1 nogil
    cdef bint relabel(self, vertex_t v) noexcept nogil
    cdef int relabel_all(self) except -1 nogil
    cdef int collect_side(self) except -1 nogil


cdef Network network_of(csr, weight_t scale, weight_t room, const weight_t[::1] rooms)
