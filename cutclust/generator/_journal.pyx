"""Replays a journal's records on a bare edge set, to find the first that makes no sense."""

from libc.stdint cimport INT64_MAX, int32_t, int64_t, uint8_t
from libc.stdlib cimport free

from cutclust._native.memory cimport IntList, append
from cutclust._native.system cimport poll_at
from cutclust._native.types cimport NONE
from cutclust.generator._shuffle cimport (
    Shuffle,
    deselect_all,
    deselect_element,
    is_selected,
    select_element,
)

cdef enum Fault:
    SOUND
    UNKNOWN_CODE
    NO_FIRST
    NO_SECOND
    NO_CLUSTER
    LOOP
    EDGE_PRESENT
    EDGE_ABSENT
    NOT_ISOLATED

_PROBLEMS = {
    UNKNOWN_CODE: "an operation is of an unknown kind",
    NO_FIRST: "there is no vertex {0}",
    NO_SECOND: "there is no vertex {1}",
    NO_CLUSTER: "a cluster's number is out of range",
    LOOP: "an edge joins vertex {0} to itself",
    EDGE_PRESENT: "the edge ({0}, {1}) is inserted twice",
    EDGE_ABSENT: "the edge ({0}, {1}) is deleted, but does not exist",
    NOT_ISOLATED: "vertex {0} is deleted before its edges",
}


cdef inline bint is_live(const IntList* degrees, int32_t v) noexcept nogil:
    return 0 <= v < degrees.size and degrees.items[v] != NONE


cdef inline bint is_label(int32_t label) noexcept nogil:
    return 0 <= label < 0x7FFFFFFF


cdef int play(IntList* degrees, Shuffle* edges, uint8_t code, int32_t u, int32_t v) except -1 nogil:
    """Returns a Fault. A deleted vertex has the degree NONE."""
    if not ADD_VERTEX <= code <= SET_REFERENCE:
        return UNKNOWN_CODE
    if code == ADD_VERTEX:
        append(degrees, 0)
        return SOUND if is_label(u) and is_label(v) else NO_CLUSTER
    if not is_live(degrees, u):
        return NO_FIRST
    if code == SET_CLUSTER or code == SET_REFERENCE:
        return SOUND if is_label(v) else NO_CLUSTER
    if code == REMOVE_VERTEX:
        if degrees.items[u]:
            return NOT_ISOLATED
        degrees.items[u] = NONE
        return SOUND if u == v else NO_SECOND
    if not is_live(degrees, v):
        return NO_SECOND
    if u == v:
        return LOOP
    cdef int64_t edge = <int64_t>max(u, v) << 32 | min(u, v)
    if is_selected(edges, edge) == (code == ADD_EDGE):
        return EDGE_PRESENT if code == ADD_EDGE else EDGE_ABSENT
    if code == ADD_EDGE:
        select_element(edges, edge)
    else:
        deselect_element(edges, edge)
    degrees.items[u] += 1 if code == ADD_EDGE else -1
    degrees.items[v] += 1 if code == ADD_EDGE else -1
    return SOUND


def first_fault(const uint8_t[::1] codes, const int32_t[::1] firsts, const int32_t[::1] seconds):
    """None, or (row, problem) with the fields {0} and {1} for its arguments. Lengths must agree."""
    cdef IntList degrees = IntList(NULL, 0, 0)
    cdef Shuffle edges = Shuffle(INT64_MAX, 0, NULL, NULL, 0, 0, 0)
    cdef Py_ssize_t row = 0
    cdef int fault = SOUND
    try:
        with nogil:
            for row in range(codes.shape[0]):
                fault = play(&degrees, &edges, codes[row], firsts[row], seconds[row])
                if fault != SOUND:
                    break
                poll_at(row)
    finally:
        free(degrees.items)
        deselect_all(&edges)
    return None if fault == SOUND else (row, _PROBLEMS[fault])
