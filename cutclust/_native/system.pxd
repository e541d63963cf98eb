# What the kernels need from the compiler and the operating system.

from cpython.exc cimport PyErr_CheckSignals
from libc.stdint cimport int64_t

cdef extern from * nogil:
    """
    #ifndef CUTCLUST_SYSTEM
    #define CUTCLUST_SYSTEM
    #include <stdint.h>
    #ifdef __linux__
    #include <malloc.h>
    #include <sys/mman.h>
    #endif

    #if defined(_MSC_VER) && !defined(__clang__)
    #include <intrin.h>
    #define cutclust_swap_if(at, old, to) (_InterlockedCompareExchange64(at, to, old) == (old))
    #define cutclust_load(at) _InterlockedOr64((int64_t *)(at), 0)
    #define cutclust_publish(at, value) _InterlockedExchange64(at, value)
    #define cutclust_add(at, value) _InterlockedExchangeAdd64(at, value)
    #define cutclust_prefetch(at) ((void)(at))
    static inline int cutclust_leading_zeros(uint64_t bits) {
        unsigned long highest;
        _BitScanReverse64(&highest, bits);
        return 63 - (int)highest;
    }
    #else
    #define cutclust_swap_if __sync_bool_compare_and_swap
    #define cutclust_load(at) __atomic_load_n(at, __ATOMIC_SEQ_CST)
    #define cutclust_publish(at, value) __atomic_store_n(at, value, __ATOMIC_RELEASE)
    #define cutclust_add(at, value) __atomic_fetch_add(at, value, __ATOMIC_SEQ_CST)
    #define cutclust_leading_zeros __builtin_clzll
    static inline void cutclust_prefetch(const void *at) {
        __builtin_prefetch(at);
        __asm__ __volatile__("");  /* or GCC drops the calls of a function that only prefetches */
    }
    #endif

    #ifdef _WIN32
    __declspec(dllimport) void __stdcall Sleep(unsigned long milliseconds);
    #define cutclust_nap(microseconds) Sleep((microseconds) / 1000)
    #else
    #include <time.h>
    static inline void cutclust_nap(long microseconds) {
        struct timespec span = {0, 1000 * microseconds};
        nanosleep(&span, NULL);
    }
    #endif

    static inline void cutclust_huge_pages(void *block, size_t size) {
    #if defined(__linux__) && defined(MADV_HUGEPAGE)
        /* All of the block's mapping, or realloc could no longer move it without a copy. */
        if (size >= (size_t)1 << 22) {
            uintptr_t start = (uintptr_t)block & ~(uintptr_t)4095;
            size = (uintptr_t)block + malloc_usable_size(block) - start;
            madvise((void *)start, size, MADV_HUGEPAGE);
        }
    #endif
    }
    #endif
    """
    void prefetch "cutclust_prefetch" (const void* address)
    int leading_zeros "cutclust_leading_zeros" (unsigned long long bits)
    void use_huge_pages "cutclust_huge_pages" (void* block, size_t size)
    void nap "cutclust_nap" (long microseconds)
    int64_t load "cutclust_load" (const int64_t* at)
    void publish "cutclust_publish" (int64_t* at, int64_t value)
    int64_t fetch_add "cutclust_add" (int64_t* at, int64_t value)
    bint swap_if "cutclust_swap_if" (int64_t* at, int64_t expected, int64_t value)


cdef inline int poll_signals() except -1 nogil:
    with gil:
        return PyErr_CheckSignals()


cdef inline int poll_at(Py_ssize_t step) except -1 nogil:
    """Let Ctrl-C raise out of a long loop, once in a quarter of a million steps."""
    return poll_signals() if step & 0x3FFFF == 0x3FFFF else 0


cdef inline int poll_when(int64_t steps, int64_t* due) except -1 nogil:
    """The same for a count of steps that rises in leaps. `due` starts at 0 and is kept here."""
    cdef bint is_first = due[0] == 0
    if steps < due[0]:
        return 0
    due[0] = steps + 0x40000
    return 0 if is_first else poll_signals()


cdef inline void wait_a_little(int64_t* tries) noexcept nogil:
    """For another thread: spin at first, then sleep."""
    tries[0] += 1
    if tries[0] > 20000:
        nap(20)


cdef inline void lock(int64_t* flag) noexcept nogil:
    """For short sections; 0 is unlocked."""
    cdef int64_t tries = 0
    while load(flag) or not swap_if(flag, 0, 1):
        wait_a_little(&tries)


cdef inline void unlock(int64_t* flag) noexcept nogil:
    publish(flag, 0)
