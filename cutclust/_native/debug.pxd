# What the debug build needs to check the invariants that the kernels' heads state. Each check
# stands behind ``if CHECKS``, so the compiler leaves it out of any other build.

from libc.stdint cimport int64_t

cdef extern from * nogil:
    """
    #ifdef CUTCLUST_DEBUG
    #define CUTCLUST_CHECKS 1
    #else
    #define CUTCLUST_CHECKS 0
    #endif
    """
    const bint CHECKS "CUTCLUST_CHECKS"


cdef inline int require(bint condition, const char* invariant) except -1 nogil:
    if not condition:
        with gil:
            raise AssertionError(f"a broken invariant: {invariant.decode()}")
    return 0


cdef inline bint is_due(int64_t size, int64_t* unchecked) noexcept nogil:
    """Whether to check a structure with this many vertices and edges after the present edit.

    Up to 4,096 that is after each edit. A check passes over all of the structure, so a larger one
    gets it at the same cost per edit. `unchecked` starts at 0 and is kept here.
    """
    unchecked[0] += 1
    if unchecked[0] * 4096 < size:
        return False
    unchecked[0] = 0
    return True
