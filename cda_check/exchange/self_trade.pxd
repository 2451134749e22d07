include "generated/exchange.self_trade.pxi"


@cython.final
cdef class SelfTrade:
    cdef Market market

    cdef i64 mode(self, i64 slot) noexcept nogil
    cdef bint blocks(self, i64 slot, i64 resting) noexcept nogil
    cdef int prevent(self, i64 slot, i64 resting) except -1 nogil
    cdef int _decrement(self, i64 slot, i64 quantity) except -1 nogil
