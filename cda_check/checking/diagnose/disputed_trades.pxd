include "generated/checking.diagnose.disputed_trades.pxi"


@cython.final
cdef class DisputedTrades:
    cdef Market market
    cdef OrderTable orders
    cdef Backlog backlog
    cdef LoggedTrades trades
    cdef Unseen unseen
    cdef public i64 trusted

    cpdef bint has_disputed(self, i64 number) noexcept nogil
    cpdef int trust(self, i64 symbol, i64 number) except -1 nogil
    cdef int on_entry(self, i64 slot) except -1 nogil
    cdef int on_update(self, i64 slot) except -1 nogil
    cdef int on_uncross(self) except -1 nogil
    cdef inline bint _is_disputed(self, i64 slot) noexcept nogil
    @cython.locals(is_bid_doubtful=bint, is_ask_doubtful=bint)
    cdef bint _is_blind(self, i64 number) noexcept nogil
    cdef i64 _skip_blind(self) except -1 nogil
    cdef bint _could_trade(self, i64 slot, i64 other) noexcept nogil
    @cython.locals(has_it=bint)
    cdef i64 _resting_against(self, i64 number, i64 slot) noexcept nogil
    cdef void _take_price(self, i64 slot, i64 number, i64 other, bint is_first) noexcept nogil
