# A re-entrant lock for threads that hold the GIL. Ctrl-C interrupts the wait for it.

from cutclust._native.system cimport poll_signals

cdef extern from "pythread.h":
    void* PyThread_allocate_lock()
    void PyThread_free_lock(void* lock)
    int PyThread_acquire_lock_timed(void* lock, long long microseconds, int interruptible) nogil
    void PyThread_release_lock(void* lock)
    unsigned long PyThread_get_thread_ident()


cdef struct Lock:
    # All zero bytes are a free lock.
    void* mutex
    unsigned long owner
    Py_ssize_t depth


cdef inline int acquire(Lock* lock) except -1:
    cdef unsigned long thread = PyThread_get_thread_ident()
    cdef bint has_it
    if lock.depth == 0 or lock.owner != thread:
        if lock.mutex == NULL:
            lock.mutex = PyThread_allocate_lock()
            if lock.mutex == NULL:
                raise MemoryError()
        has_it = PyThread_acquire_lock_timed(lock.mutex, 0, False) == 1
        while not has_it:
            poll_signals()
            with nogil:
                has_it = PyThread_acquire_lock_timed(lock.mutex, 100000, False) == 1
        lock.owner = thread
    lock.depth += 1
    return 0


cdef inline void release(Lock* lock) noexcept:
    lock.depth -= 1
    if lock.depth == 0:
        PyThread_release_lock(lock.mutex)


cdef inline void destroy(Lock* lock) noexcept:
    if lock.mutex != NULL:
        PyThread_free_lock(lock.mutex)
