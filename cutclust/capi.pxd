# The public C-level interface of cutclust: ``from cutclust cimport capi``. See docs/embedding.md.
#
# Nothing here needs the GIL. Vertices are numbers from 0, and weights are integers. Arguments are
# checked: a function raises a Python exception, as `except` says, and the handle stays as it was.
# Arrays are copied. A handle serves one thread at a time, and must be freed once; NULL may be.

from libc.stdint cimport int32_t, int64_t, uint64_t


cdef extern from *:
    """
    struct cutclust_flow;
    struct cutclust_clustering;
    struct cutclust_shuffle;
    """
    cdef struct Flow "cutclust_flow"
    cdef struct Clustering "cutclust_clustering"
    cdef struct Shuffle "cutclust_shuffle"

# Maximum flow. Arc i runs from tails[i] to heads[i]; the capacity INT64_MAX is infinite.
cdef Flow* flow_new(
    int32_t n_vertices, Py_ssize_t n_arcs, const int32_t* tails, const int32_t* heads,
    const int64_t* capacities, int32_t source, int32_t sink,
) except NULL nogil
cdef void flow_free(Flow* flow) noexcept nogil
cdef int flow_set_capacity(Flow* flow, Py_ssize_t arc, int64_t capacity) except -1 nogil
# Each of these three first resumes from the last flow, if a capacity has changed since.
cdef int64_t flow_value(Flow* flow) except -1 nogil
cdef int flow_on_source_side(Flow* flow, int32_t vertex) except -1 nogil  # the smallest side
cdef int64_t flow_on_arc(Flow* flow, Py_ssize_t arc) except -1 nogil

# The cut clustering at alpha = numerator / denominator, up to date after each call. `weights` may
# be NULL for ones. An edit creates the vertices that it names. If Ctrl-C or a lack of memory cuts
# an edit short, the handle refuses further use.
cdef Clustering* clustering_new(
    int32_t n_vertices, Py_ssize_t n_edges, const int32_t* tails, const int32_t* heads,
    const int64_t* weights, int64_t numerator, int64_t denominator,
) except NULL nogil
cdef void clustering_free(Clustering* clustering) noexcept nogil
cdef int clustering_change_edge(
    Clustering* clustering, int32_t u, int32_t v, int64_t change
) except -1 nogil
cdef int clustering_change_edges(  # all or none, with one repair
    Clustering* clustering, Py_ssize_t count, const int32_t* tails, const int32_t* heads,
    const int64_t* changes,
) except -1 nogil
cdef int clustering_add_vertex(Clustering* clustering, int32_t vertex) except -1 nogil
cdef int clustering_remove_vertex(Clustering* clustering, int32_t vertex) except -1 nogil
cdef int64_t clustering_cluster_of(Clustering* clustering, int32_t vertex) except -1 nogil  # its id
cdef Py_ssize_t clustering_count(Clustering* clustering) except -1 nogil

# The shuffle over the elements 0..size-1. Those that draw return the element.
cdef Shuffle* shuffle_new(int64_t size, uint64_t seed) except NULL nogil
cdef void shuffle_free(Shuffle* shuffle) noexcept nogil
cdef int shuffle_select(Shuffle* shuffle, int64_t element) except -1 nogil
cdef int shuffle_deselect(Shuffle* shuffle, int64_t element) except -1 nogil
cdef int64_t shuffle_select_random(Shuffle* shuffle) except -1 nogil
cdef int64_t shuffle_deselect_random(Shuffle* shuffle) except -1 nogil
cdef int shuffle_is_selected(Shuffle* shuffle, int64_t element) except -1 nogil
cdef int shuffle_resize(Shuffle* shuffle, int64_t size) except -1 nogil
cdef int64_t shuffle_count(Shuffle* shuffle) except -1 nogil
