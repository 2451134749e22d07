from libc.stdint cimport int32_t, int64_t, uint64_t
from libc.string cimport memcmp, memcpy

ctypedef int32_t i32
ctypedef int64_t i64

cdef extern from *:
    """
    #if defined(__GNUC__)
    #define cda_prefetch(field) __builtin_prefetch(&(field))
    #else
    #define cda_prefetch(field)
    #endif
    #if defined(__SIZEOF_INT128__)
    #define cda_scaled(value, times, over) ((int64_t)((unsigned __int128)(value) * (uint64_t)(times) / (uint64_t)(over)))
    #else
    static int64_t cda_scaled(uint64_t value, uint64_t times, uint64_t over) {
        uint64_t whole = 0, rest = 0;
        for (int bit = 62; bit >= 0; bit--) {
            rest = 2 * rest + (times >> bit & 1) * (value % over);
            whole = 2 * whole + (times >> bit & 1) * (value / over) + rest / over;
            rest %= over;
        }
        return whole;
    }
    #endif
    """
    i64 scaled "cda_scaled"(i64 value, i64 times, i64 over) nogil
    void prefetch "cda_prefetch"(i64 field) nogil

cdef inline i64 scatter(i64 key, i64 salt) noexcept nogil:
    cdef uint64_t mixed = (<uint64_t>key + <uint64_t>salt * 0xD6E8FEB86659FD93ULL) * 0x9E3779B97F4A7C15ULL
    return <i64>((mixed ^ (mixed >> 32)) * 0xD6E8FEB86659FD93ULL >> 24)

cdef inline i64 top_bit(i64 value) noexcept nogil:
    value |= value >> 1
    value |= value >> 2
    value |= value >> 4
    value |= value >> 8
    value |= value >> 16
    value |= value >> 32
    return value - (value >> 1)

cdef inline bint same_bytes(
    const unsigned char[::1] left, i64 left_at, const unsigned char[::1] right, i64 right_at, i64 size
) noexcept nogil:
    return memcmp(&left[left_at], &right[right_at], size) == 0

cdef inline void copy_bytes(
    unsigned char[::1] target, i64 target_at, const unsigned char[::1] source, i64 source_at, i64 size
) noexcept nogil:
    memcpy(&target[target_at], &source[source_at], size)
