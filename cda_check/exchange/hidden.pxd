include "generated/exchange.hidden.pxi"

cdef class Ranks(Relay):
    cdef OrderTable orders
    cdef Policies policies

    cdef int submit(self, i64 book, i64 side, i64 order, i64 price, i64 quantity) except -1 nogil
    cdef int rest(self, i64 book, i64 side, i64 order, i64 price, i64 quantity) except -1 nogil
    cdef bint _yields(self, i64 book, i64 order) noexcept nogil

cdef i64 _rank(i64 side, i64 price, bint is_hidden) noexcept nogil
