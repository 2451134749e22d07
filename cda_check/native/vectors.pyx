"""The compiled twin of vectors.py, which says what each function does."""

from cpython.bytes cimport PyBytes_AS_STRING, PyBytes_FromStringAndSize
from libc.stdint cimport uint64_t
from libc.stdlib cimport calloc, free
from libc.string cimport memcpy

from cda_check.native cimport machine
from cda_check.native.machine cimport i32, i64

ctypedef const i64[::1] Values


def ramp(i64 first, i64[::1] out):
    cdef i64 row
    for row in range(out.shape[0]):
        out[row] = first + row


def shift(i64[::1] values, i64 by):
    cdef i64 row
    for row in range(values.shape[0]):
        values[row] += by


def add(i64[::1] values, Values others):
    cdef i64 row
    for row in range(values.shape[0]):
        values[row] += others[row]


def find(Values values, i64 value, bint is_equal, i64[::1] out):
    cdef i64 row, found = 0
    with nogil:
        for row in range(values.shape[0]):
            out[found] = row
            found += (values[row] == value) == is_equal
    return found


def beyond(Values groups, i64[::1] quotas, i64[::1] out):
    cdef i64 row, found = 0
    with nogil:
        for row in range(groups.shape[0]):
            out[found] = row
            found += quotas[groups[row]] <= 0
            quotas[groups[row]] -= 1
    return found


def count(Values values, i64 value):
    cdef i64 row, found = 0
    cdef i64 other
    with nogil:
        for row in range(values.shape[0]):
            other = values[row] ^ value
            found += <uint64_t>(~other & (other - 1)) >> 63  # SSE2 cannot compare 64 bits, but can do this
    return found


def highest(Values values):
    cdef i64 row, found = -1
    with nogil:
        for row in range(values.shape[0]):
            found = max(found, values[row])
    return found


def gather(Values table, Values indices, i64[::1] out):
    cdef i64 row
    with nogil:
        for row in range(indices.shape[0]):
            out[row] = table[indices[row]]


def gather_offsets(const i32[::1] table, Values indices, i32[::1] out):
    cdef i64 row
    for row in range(indices.shape[0]):
        out[row] = table[indices[row]]


def scatter(Values values, Values indices, i64[::1] table):
    cdef i64 row
    for row in range(indices.shape[0]):
        table[indices[row]] = values[row]


def regroup(Values groups, Values values, i64[::1] out):
    cdef i64 rows = out.shape[0], mask = 15, count = 0, row, slot, first
    while mask < 2 * rows:
        mask += mask + 1
    cdef i32* slots = <i32*>calloc(mask + 1 + rows, sizeof(i32))
    cdef i32* firsts = slots + mask + 1
    if not slots:
        raise MemoryError
    try:
        with nogil:
            for row in range(rows):
                slot = machine.scatter(values[row], groups[row]) & mask
                while slots[slot]:
                    first = firsts[slots[slot] - 1]
                    if groups[first] == groups[row] and values[first] == values[row]:
                        break
                    slot = (slot + 1) & mask
                if not slots[slot]:
                    firsts[count] = <i32>row
                    count += 1
                    slots[slot] = <i32>count
                out[row] = slots[slot] - 1
        return [firsts[slot] for slot in range(count)]
    finally:
        free(slots)


def pack(const unsigned char[::1] data, const i32[::1] starts, const i32[::1] ends, i32[::1] offsets):
    cdef i64 row, size = 0
    offsets[0] = 0
    for row in range(starts.shape[0]):
        size += ends[row] - starts[row]
        offsets[row + 1] = <i32>size
    if size >= 2**31:
        raise MemoryError
    packed = PyBytes_FromStringAndSize(NULL, size)
    cdef char* target = PyBytes_AS_STRING(packed)
    cdef const unsigned char* source = &data[0]
    with nogil:
        for row in range(starts.shape[0]):
            memcpy(target + offsets[row], source + starts[row], ends[row] - starts[row])
    return packed


def trim(const unsigned char[::1] data, i32[::1] starts, i32[::1] ends, bytes table):
    cdef const unsigned char* is_padding = table
    cdef i64 row
    for row in range(starts.shape[0]):
        while starts[row] < ends[row] and is_padding[data[starts[row]]]:
            starts[row] += 1
        while starts[row] < ends[row] and is_padding[data[ends[row] - 1]]:
            ends[row] -= 1
