include "generated/exchange.liquidity.pxi"

cdef i64 SHORT_WALK


@cython.final
cdef class Liquidity:
    cdef Market market
    cdef SelfTrade self_trade

    @cython.locals(is_met_first=bint, in_level=i64, found=i64, reserves=i64, steps=i64, level=i64, spare=i64)
    cdef bint can_trade(self, i64 slot, i64 needed) except -1 nogil
