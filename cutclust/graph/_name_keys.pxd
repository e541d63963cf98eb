from libc.stdint cimport uint64_t


cdef uint64_t key_of(name) except? 0
