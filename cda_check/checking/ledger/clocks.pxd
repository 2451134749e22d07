include "generated/checking.ledger.clocks.pxi"

cdef i64 ENOUGH, MAX_ROWS


@cython.final
cdef class TwoClocks:
    cdef Market market
    cdef TradeStamps stamps
    cdef i64 in_step
    cdef bint has_slipped, has_lagged

    cdef void learn(self, i64 number) noexcept nogil
    cdef bint is_past(self, i64 number) noexcept nogil
    cdef bint is_ahead(self, i64 number) noexcept nogil
    cdef inline bint _can_tell(self, i64 number) noexcept nogil
    @cython.locals(is_same_time=bint)
    cdef bint _is_of_later_time(self, i64 number) noexcept nogil
    cdef i64 _next_row(self) noexcept nogil
    cdef inline bint _is_before(self, i64 number, i64 row) noexcept nogil
