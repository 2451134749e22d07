"""The compiled twin of kernels.py, which says what each function does."""

from libc.stdint cimport INT64_MIN, uint64_t
from libc.stdlib cimport calloc, free, malloc
from libc.string cimport memchr, memcmp, memcpy

from cda_check.native.machine cimport i32, i64

from cda_check.native import texts

ctypedef const unsigned char* text
ctypedef const unsigned char[::1] Data
ctypedef const i32[::1] Offsets

cdef extern from "Python.h":
    const bint PY_LITTLE_ENDIAN

cdef i64 NONE = INT64_MIN
cdef i64 MARKED = INT64_MIN + 1
cdef i64 MAX_ID_SIZE = texts.MAX_ID_SIZE
cdef uint64_t MIX = 0x9E3779B97F4A7C15ULL
cdef i64[19] TEN = [10**power for power in range(19)]
cdef int[13] MONTH_DAYS = [0, 31, 28, 31, 30, 31, 30, 31, 31, 30, 31, 30, 31]

ODD = MARKED


# Integers

def are_keys(const i64[::1] values, i64 bound):
    cdef i64 row
    for row in range(values.shape[0]):
        if <uint64_t>values[row] >= <uint64_t>bound and values[row] != NONE:
            return False
    return True


def scale(const i64[::1] values, const i64[::1] decimals, i64[::1] out):
    cdef i64 row, odd = 0
    with nogil:
        for row in range(out.shape[0]):
            out[row] = NONE if values[row] == NONE else shifted(values[row], decimals[row])
            odd += out[row] == MARKED
    return odd


cdef inline i64 shifted(i64 value, i64 decimals) noexcept nogil:
    if 0 <= decimals <= 18 and -TEN[18 - decimals] < value < TEN[18 - decimals]:
        return value * TEN[decimals]
    return MARKED


cdef inline i64 digits(text cell, i64 size, text limit) noexcept nogil:
    """Returns the value of up to 18 digits, or -1. It may read as far as `limit`."""
    cdef uint64_t word
    cdef i64 value = 0, at
    if PY_LITTLE_ENDIAN and size <= 8 and cell + 8 <= limit:
        # Eight digits at once, with no branch on how many there are.
        memcpy(&word, cell, 8)
        word = (word ^ 0x3030303030303030ULL) << (32 - 4 * size) << (32 - 4 * size)
        if (word | (word + 0x0606060606060606ULL)) & 0xF0F0F0F0F0F0F0F0ULL:
            return -1
        word = (word * 10 + (word >> 8)) & 0x00FF00FF00FF00FFULL
        word = (word * 100 + (word >> 16)) & 0x0000FFFF0000FFFFULL
        return <i64>((word * 10000 + (word >> 32)) & 0xFFFFFFFFULL)
    if cell + size > limit:
        return -1
    for at in range(size):
        if not is_digit(cell[at]):
            return -1
        value = value * 10 + (cell[at] - c'0')
    return value


cdef inline bint is_digit(unsigned char byte) noexcept nogil:
    return <unsigned char>(byte - c'0') < 10


# Words

def unexpected(Data data, Offsets starts, Offsets ends, bytes table):
    cdef text initials = table
    cdef i64 row
    return [row for row in range(starts.shape[0]) if not initials[data[starts[row]] if starts[row] < ends[row] else 0]]


cdef inline uint64_t hashed(text cell, i64 size, text limit) noexcept nogil:
    """Returns a cell's hash. Below nine bytes, two cells of one size have the same hash only if they are equal."""
    cdef uint64_t state = size, word = 0
    while size > 8:
        memcpy(&word, cell, 8)
        state = (state ^ word) * MIX
        state ^= state >> 29
        cell += 8
        size -= 8
    if PY_LITTLE_ENDIAN and size and cell + 8 <= limit:
        memcpy(&word, cell, 8)
        word &= 0xFFFFFFFFFFFFFFFFULL >> (64 - 8 * size)
    else:
        word = 0
        memcpy(&word, cell, size)
    state = (state ^ word) * MIX
    return state ^ (state >> 32)


cdef struct Distinct:
    uint64_t hash
    i32 start, size


def group(Data data, Offsets starts, Offsets ends, i64[::1] out):
    cdef i64 rows = out.shape[0], mask = 15, count = 0, row, slot, size
    cdef text base = &data[0], limit = base + data.shape[0]
    cdef uint64_t code
    cdef Distinct* seen
    while mask < 2 * rows:
        mask += mask + 1
    cdef i32* slots = <i32*>calloc(mask + 1, sizeof(i32))
    cdef Distinct* found = <Distinct*>malloc((rows + 1) * sizeof(Distinct))
    try:
        if not slots or not found:
            raise MemoryError
        with nogil:
            for row in range(rows):
                size = ends[row] - starts[row]
                code = hashed(base + starts[row], size, limit)
                slot = code & mask
                while slots[slot]:
                    seen = &found[slots[slot] - 1]
                    if seen.hash == code and seen.size == size and (
                        size <= 8 or memcmp(base + seen.start, base + starts[row], size) == 0
                    ):
                        break
                    slot = (slot + 1) & mask
                if not slots[slot]:
                    found[count] = Distinct(code, starts[row], <i32>size)
                    count += 1
                    slots[slot] = <i32>count
                out[row] = slots[slot] - 1
        return [(<const char*>base + found[slot].start)[: found[slot].size] for slot in range(count)]
    finally:
        free(slots)
        free(found)


# Numbers

def numbers(Data data, Offsets starts, Offsets ends, int mark, const i64[::1] decimals, i64[::1] out):
    cdef text base = &data[0], limit = base + data.shape[0]
    cdef i64 row, size, value, empty, odd = 0
    with nogil:
        for row in range(out.shape[0]):
            size = ends[row] - starts[row]
            empty = -<i64>(size == 0)  # a mask, since no processor can predict which rows are deletes
            value = digits(base + starts[row], size, limit) if size <= 18 else -1
            value = shifted(value, decimals[row]) if value >= 0 else decimal(base + starts[row], size, mark, decimals[row])
            value = (value & ~empty) | (NONE & empty)
            out[row] = value
            odd += value == MARKED
    return odd


cdef i64 decimal(text cell, i64 size, int mark, i64 decimals) noexcept nogil:
    cdef bint is_negative = cell[0] == c'-'
    cdef i64 at, value = 0, point = -1
    while size > 16 and cell[size - 1] == c'0' and memchr(cell, mark, size - 2):
        size -= 1
    if size > 16 or not is_digit(cell[size - 1]):  # sixteen digits may be floating-point noise
        return MARKED
    for at in range(is_negative, size):
        if is_digit(cell[at]):
            value = value * 10 + (cell[at] - c'0')
        elif mark and cell[at] == mark and point < 0:
            point = at
        else:
            return MARKED
    if point >= 0:
        decimals -= size - 1 - point
    while decimals < 0 and value % 10 == 0:
        value //= 10
        decimals += 1
    return shifted(-value if is_negative else value, decimals)


# Ids

cdef enum:
    DIGIT = 0
    NUMERIC = 1  # may be part of a number as a spreadsheet writes it
    LETTER = 2
    UNUSUAL = 4

cdef unsigned char[256] KIND = [
    DIGIT if 48 <= byte <= 57 else NUMERIC if chr(byte) in ".,+eE' " else LETTER if 32 < byte < 127 else UNUSUAL
    for byte in range(256)
]


def ids(Data data, Offsets starts, Offsets ends, bint is_tidy, i64[::1] out):
    cdef text base = &data[0], limit = base + data.shape[0], cell
    cdef i64 row, size, whole, key, odd = 0, named = 0
    with nogil:
        for row in range(out.shape[0]):
            cell = base + starts[row]
            size = whole = ends[row] - starts[row]
            if not size:
                out[row] = NONE
                continue
            if size > 2 and cell[size - 2] == c'.' and cell[size - 1] == c'0' and not is_tidy:
                whole -= 2
            key = digits(cell, whole, limit) if whole <= 18 and (cell[0] != c'0' or whole == 1) else -1
            if key < 0:
                if is_tidy or is_plain_id(cell, size):
                    key = -1 - <i64>(hashed(cell, size, limit) >> 2)
                    named += 1
                else:
                    key = MARKED
                    odd += 1
            out[row] = key
    return odd, named


cdef inline bint is_plain_id(text cell, i64 size) noexcept nogil:
    cdef i64 at
    cdef unsigned char kinds = 0
    if size > MAX_ID_SIZE or cell[0] in b" '=-" or cell[size - 1] == c' ':
        return False
    for at in range(size):
        kinds |= KIND[cell[at]]
    return kinds != NUMERIC and kinds < UNUSUAL


# Times

def times(Data data, Offsets starts, Offsets ends, int mark, i64 shift, i64[::1] out, i64[::1] fractions):
    cdef text base = &data[0], limit = base + data.shape[0], cell
    cdef i64 row, size, value, odd = 0
    with nogil:
        for row in range(out.shape[0]):
            cell = base + starts[row]
            size = ends[row] - starts[row]
            fractions[row] = 0
            if not size:
                value = NONE
            elif size >= 8 and cell[2] == c':':
                value = clock(cell, size, shift, &fractions[row], limit)
            elif size >= 19 and cell[4] == c'-' and cell[7] == c'-' and cell[10] in b"T ":
                value = moment(cell, 5, 8, 11, size, shift, &fractions[row], limit)
            elif size >= 17 and cell[8] == c'-':
                value = moment(cell, 4, 6, 9, size, shift, &fractions[row], limit)
            else:
                value = seconds(cell, size, mark, &fractions[row], limit)
            out[row] = value
            odd += value == MARKED
    return odd


def cut_seconds(Data data, Offsets starts, Offsets ends, i32[::1] head_ends, i32[::1] tail_starts,
                i64[::1] wholes, i64[::1] fractions):
    cdef text base = &data[0]
    cdef i64 row, at, end, first, value
    with nogil:
        for row in range(wholes.shape[0]):
            at, end = starts[row] + 1, ends[row]
            head_ends[row] = tail_starts[row] = <i32>end
            wholes[row] = fractions[row] = 0
            while at + 6 <= end and not (base[at] == c':' and base[at + 3] == c':'):
                at += 1
            if at + 6 > end or end - starts[row] > 64 or pair(base + at + 1) > 59 or pair(base + at + 4) > 59:
                continue
            if at - starts[row] > 1 and pair(base + at - 2) == 24:  # that hour has only one second
                continue
            first = at + 7
            value = 0
            if first < end and base[at + 6] in b".,:":
                while first < end and first < at + 25 and is_digit(base[first]):
                    value = value * 10 + (base[first] - c'0')
                    first += 1
            first -= first == at + 7
            if first == end or not (is_digit(base[first]) or base[first] in b".,:"):
                head_ends[row], tail_starts[row] = <i32>(at + 4), <i32>first
                wholes[row], fractions[row] = pair(base + at + 4), value * TEN[min(18, at + 25 - first)]


cdef inline i64 seconds(text cell, i64 size, int mark, i64* fraction, text limit) noexcept nogil:
    cdef i64 whole = digits(cell, size, limit) if size <= 18 else -1, last, point
    cdef text found
    if mark < 0:
        return MARKED
    if whole >= 0:
        return whole
    if size == 19 and cell[0] < c'9':  # nanoseconds since 1970
        whole = digits(cell, 18, limit)
        if whole >= 0 and is_digit(cell[18]):
            return whole * 10 + (cell[18] - c'0')
    found = <text>memchr(cell, mark, size) if mark else NULL
    point = found - cell if found else 0
    if not (1 <= point <= 18 and 1 <= size - point - 1 <= 18):
        return MARKED
    whole = digits(cell, point, limit)
    last = digits(found + 1, size - point - 1, limit)
    if whole < 0 or last < 0:
        return MARKED
    fraction[0] = last * TEN[18 - (size - point - 1)]
    return whole


cdef inline i64 pair(text cell) noexcept nogil:
    """Returns the value of two digits, or a value too large for any part of a time."""
    return (cell[0] - c'0') * 10 + (cell[1] - c'0') if is_digit(cell[0]) and is_digit(cell[1]) else 9999


cdef inline i64 moment(
    text cell, int month_at, int day_at, int clock_at, i64 size, i64 shift, i64* fraction, text limit
) noexcept nogil:
    cdef i64 year = digits(cell, 4, limit), month = pair(cell + month_at), day = pair(cell + day_at)
    cdef bint is_leap = year % 4 == 0 and (year % 100 != 0 or year % 400 == 0)
    if year < 1 or not 1 <= month <= 12 or not 1 <= day <= MONTH_DAYS[month] + (month == 2 and is_leap):
        return MARKED
    cdef i64 time = clock(cell + clock_at, size - clock_at, shift, fraction, limit)
    if month < 3:  # count years from March, so that the leap day comes last
        year -= 1
        month += 12
    cdef i64 days = 365 * year + year // 4 - year // 100 + year // 400 + (153 * (month - 3) + 2) // 5 + day
    return MARKED if time == MARKED else (days - 719469) * 86400 + time


cdef inline i64 clock(text cell, i64 size, i64 shift, i64* fraction, text limit) noexcept nogil:
    cdef i64 hour = pair(cell), minute = pair(cell + 3), second = pair(cell + 6), at = 8, value = 0
    if cell[2] != c':' or cell[5] != c':' or hour > 23 or minute > 59 or second > 59:
        return MARKED
    if size > 9 and cell[8] == c'.' and is_digit(cell[9]):
        at = 9
        while at < size and at < 27 and is_digit(cell[at]):
            value = value * 10 + (cell[at] - c'0')
            at += 1
        fraction[0] = value * TEN[27 - at]
    value = 3600 * hour + 60 * minute + second
    if at == size:
        return value
    if at + 1 == size and cell[at] == c'Z':
        return value + shift
    if at + 6 == size and cell[at] in b"+-" and cell[at + 3] == c':':
        hour, minute = pair(cell + at + 1), pair(cell + at + 4)
        if hour < 24 and minute < 60:
            return value + shift + (3600 * hour + 60 * minute) * (1 if cell[at] == c'-' else -1)
    return MARKED
