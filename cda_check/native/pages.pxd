from cda_check.native.machine cimport i64


cdef class Pages:
    cdef readonly list pages
    cdef i64[::1] addresses
    cdef readonly i64 room, mask

    cdef int reserve(self, i64 slot) except -1 nogil
    cdef int grow(self, i64 slot) except -1 with gil

cdef inline void* locate(Pages table, i64 slot, i64 size) noexcept nogil:
    return <char*><size_t>table.addresses[slot >> 16] + (slot & 0xFFFF) * size
