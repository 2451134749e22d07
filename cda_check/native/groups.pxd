include "generated/native.groups.pxi"


@cython.final
cdef class Groups:
    cdef Heaps heaps
    cdef IdTable numbers
    cdef GroupTable table
    cdef Memberships memberships

    @cython.locals(number=i64)
    cdef i64 add(self, i64 slot, i64 kind, i64 key, i64 rank, i64 time) except -1 nogil
    cdef i64 of(self, i64 slot) noexcept nogil
    cdef i64 first(self, i64 kind, i64 key) noexcept nogil
    cdef i64 size(self, i64 number) noexcept nogil
    @cython.locals(slot=i64)
    cdef list front(self, i64 number, object wanted, object weight)
    cdef i64 find(self, i64 kind, i64 key) noexcept nogil
    cdef void lift(self, i64 slot) noexcept nogil
    cdef int lower(self, i64 slot, i64 rank, i64 time) except -1 nogil
    @cython.locals(number=i64)
    cdef void discard(self, i64 slot) noexcept nogil
