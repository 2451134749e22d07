from libc.stdint cimport uint64_t
from libc.string cimport memcpy

from cda_check.native.machine cimport i64

cdef extern from "Python.h":
    const bint PY_LITTLE_ENDIAN

cdef inline uint64_t swapped(uint64_t word) noexcept nogil:
    word = (word & 0x00FF00FF00FF00FFULL) << 8 | (word >> 8) & 0x00FF00FF00FF00FFULL
    word = (word & 0x0000FFFF0000FFFFULL) << 16 | (word >> 16) & 0x0000FFFF0000FFFFULL
    return word << 32 | word >> 32

cdef inline i64 little(const unsigned char[::1] data, i64 at, int size) noexcept nogil:
    cdef uint64_t word = 0
    memcpy(&word, &data[at + size - 1] - (size - 1), size)  # a bounds check then covers the last byte
    return <i64>(word if PY_LITTLE_ENDIAN else swapped(word))

cdef inline i64 big(const unsigned char[::1] data, i64 at, int size) noexcept nogil:
    return <i64>(swapped(little(data, at, size)) >> 8 * (8 - size))
