# Draws an index in proportion to its weight, and changes a weight, both in O(log n).
#
# Sums are recomputed from the children and never adjusted, so no rounding error builds up, and
# a sum is zero exactly when all weights under it are.

from libc.stdint cimport int32_t
from libc.stdlib cimport free
from libc.string cimport memcpy

from cutclust._native.memory cimport extend


cdef struct SumTree:
    double* sums          # [2 * n_leaves] node i has the children 2i and 2i + 1; 1 is the root
    Py_ssize_t n_leaves   # a power of two, or 0 before the first `widen`


cdef inline int widen(SumTree* tree, Py_ssize_t count) except -1 nogil:
    """Make space for `count` weights; new ones are zero."""
    cdef SumTree wider = SumTree(NULL, max(tree.n_leaves, 1))
    cdef Py_ssize_t i
    if count <= tree.n_leaves:
        return 0
    while wider.n_leaves < count:
        wider.n_leaves *= 2
    extend(&wider.sums, 0, 2 * wider.n_leaves, sizeof(double), 0)
    if tree.n_leaves:
        memcpy(
            wider.sums + wider.n_leaves, tree.sums + tree.n_leaves, tree.n_leaves * sizeof(double)
        )
    for i in range(wider.n_leaves - 1, 0, -1):
        wider.sums[i] = wider.sums[2 * i] + wider.sums[2 * i + 1]
    free(tree.sums)
    tree[0] = wider
    return 0


cdef inline double total(const SumTree* tree) noexcept nogil:
    return tree.sums[1]


cdef inline double weight_at(const SumTree* tree, int32_t index) noexcept nogil:
    return tree.sums[tree.n_leaves + index]


cdef inline void set_weight(SumTree* tree, int32_t index, double weight) noexcept nogil:
    cdef double* sums = tree.sums
    cdef size_t node = tree.n_leaves + index
    while node > 1:
        sums[node] = weight
        weight += sums[node ^ 1]
        node >>= 1
    sums[1] = weight


cdef inline int32_t index_at(const SumTree* tree, double point) noexcept nogil:
    """The index whose weight covers `point` in [0, total). Rounding never picks a zero weight."""
    cdef const double* sums = tree.sums
    cdef double[2] points
    cdef Py_ssize_t node = 1, right
    while node < tree.n_leaves:
        node *= 2
        # No branch, as none could be predicted.
        right = (point >= sums[node]) & (sums[node + 1] > 0)
        points[0], points[1] = point, point - sums[node]
        point = points[right]
        node += right
    return node - tree.n_leaves
