# Nodes with labels, and a list of the nodes of each label. All zero bytes are an empty structure.

from libc.stdint cimport INT32_MAX, int32_t
from libc.stdlib cimport free

from cutclust._native.memory cimport IntList, append, extend, pop, resize
from cutclust._native.types cimport NONE, vertex_t


cdef struct Members:
    Py_ssize_t n_nodes
    int32_t* label        # per node; NONE if there is no such node
    vertex_t* next
    vertex_t* previous
    Py_ssize_t n_labels
    vertex_t* first       # per label; NONE if no node has it


cdef struct Spare:
    # Labels to give out. Those that come back go out first, so all of them stay small.
    IntList returned
    int32_t n_given


cdef inline Py_ssize_t grown(Py_ssize_t present, Py_ssize_t needed) noexcept nogil:
    return max(needed, min(present + present // 4 + 16, INT32_MAX))


cdef inline int fit_nodes(Members* members, Py_ssize_t count) except -1 nogil:
    extend(&members.label, members.n_nodes, count, sizeof(int32_t), 0xFF)
    resize(&members.next, count, sizeof(vertex_t))
    resize(&members.previous, count, sizeof(vertex_t))
    members.n_nodes = count
    return 0


cdef inline int fit_labels(Members* members, Py_ssize_t count) except -1 nogil:
    extend(&members.first, members.n_labels, count, sizeof(vertex_t), 0xFF)
    members.n_labels = count
    return 0


cdef inline void set_label(Members* members, vertex_t v, int32_t label) noexcept nogil:
    cdef vertex_t before, after
    if members.label[v] != NONE:
        before, after = members.previous[v], members.next[v]
        if before == NONE:
            members.first[members.label[v]] = after
        else:
            members.next[before] = after
        if after != NONE:
            members.previous[after] = before
    members.label[v] = label
    if label != NONE:
        after = members.first[label]
        members.previous[v], members.next[v], members.first[label] = NONE, after, v
        if after != NONE:
            members.previous[after] = v


cdef inline void free_members(Members* members) noexcept nogil:
    free(members.label)
    free(members.next)
    free(members.previous)
    free(members.first)


cdef inline int32_t new_label(Spare* spare) noexcept nogil:
    if spare.returned.size:
        return pop(&spare.returned)
    spare.n_given += 1
    return spare.n_given - 1


cdef inline int return_if_unused(
    Spare* spare, const Members* members, int32_t label
) except -1 nogil:
    """After a node has lost this label."""
    if label != NONE and members.first[label] == NONE:
        append(&spare.returned, label)
    return 0
