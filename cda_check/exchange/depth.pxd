include "generated/exchange.depth.pxi"


@cython.final
cdef class Depth:
    cdef Ladders ladders
    cdef SumRecord[::1] sums
    cdef i64 room

    cdef int add(self, i64 ladder, i64 price, i64 change) except -1 nogil
    cdef i64 within(self, i64 ladder, i64 price) except -1 nogil
    cdef i64 _held(self, i64 level) noexcept nogil
    cdef void _sum_up(self, i64 level) noexcept nogil
    cdef i64 _level(self, i64 ladder, i64 price) except -1 nogil
    cdef int _grow(self) except -1 with gil
