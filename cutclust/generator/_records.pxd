# A journal under way; `journal.py` describes the columns. All zero bytes are an empty one.

from libc.stdint cimport int32_t, int64_t, uint8_t
from libc.stdlib cimport free
from libc.string cimport memset

from cutclust._native.memory cimport reserve, resize
from cutclust._native.system cimport poll_at


cdef struct Records:
    int64_t* steps
    uint8_t* codes
    int32_t* firsts
    int32_t* seconds
    Py_ssize_t size, capacity
    int64_t* operations  # five numbers for each cluster operation
    Py_ssize_t n_numbers, number_capacity


cdef inline int add_record(
    Records* records, int64_t step, uint8_t code, int32_t first, int32_t second
) except -1 nogil:
    """Also looks for Ctrl-C now and then."""
    cdef Py_ssize_t at = records.size
    if at == records.capacity:
        reserve(&records.steps, &records.capacity, at + 1, sizeof(int64_t))
        resize(&records.codes, records.capacity, 1)
        resize(&records.firsts, records.capacity, sizeof(int32_t))
        resize(&records.seconds, records.capacity, sizeof(int32_t))
    records.steps[at], records.codes[at] = step, code
    records.firsts[at], records.seconds[at] = first, second
    records.size += 1
    return poll_at(records.size)


cdef inline int add_operation(
    Records* records, int64_t step, int code, const int32_t* labels
) except -1 nogil:
    reserve(&records.operations, &records.number_capacity, records.n_numbers + 5, sizeof(int64_t))
    cdef int64_t* row = records.operations + records.n_numbers
    row[0], row[1], row[2], row[3], row[4] = step, code, labels[0], labels[1], labels[2]
    records.n_numbers += 5
    return 0


cdef inline object copy_out(const void* values, Py_ssize_t size, str dtype):
    from numpy import frombuffer
    return frombuffer((<const char*>values)[:size] if size else b"", dtype)


cdef inline tuple take_records(Records* records):
    """Move everything into read-only arrays."""
    cdef Py_ssize_t size = records.size, n_numbers = records.n_numbers
    records.size = records.n_numbers = 0
    return (
        copy_out(records.steps, 8 * size, "int64"),
        copy_out(records.codes, size, "uint8"),
        copy_out(records.firsts, 4 * size, "int32"),
        copy_out(records.seconds, 4 * size, "int32"),
        copy_out(records.operations, 8 * n_numbers, "int64").reshape(-1, 5),
    )


cdef inline void free_records(Records* records) noexcept nogil:
    free(records.steps)
    free(records.codes)
    free(records.firsts)
    free(records.seconds)
    free(records.operations)
    memset(records, 0, sizeof(Records))
