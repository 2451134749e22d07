from libc.stdint cimport uint64_t

from cda_check.tables.machine cimport i64

cdef inline i64 little(const unsigned char[::1] data, i64 at, int size) noexcept nogil:
    cdef uint64_t value = 0
    cdef int byte
    for byte in range(size):
        value |= <uint64_t>data[at + byte] << 8 * byte
    return <i64>value

cdef inline i64 big(const unsigned char[::1] data, i64 at, int size) noexcept nogil:
    cdef uint64_t value = 0
    cdef int byte
    for byte in range(size):
        value = value << 8 | data[at + byte]
    return <i64>value
