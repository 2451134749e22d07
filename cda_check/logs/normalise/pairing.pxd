include "generated/logs.normalise.pairing.pxi"

cdef i64 BALANCES, MAX_BLOCK, MAX_TRIED, NOBODY, PATIENCE, UNKNOWN

@cython.locals(digit=i64)
cdef i64 _last_digit(i64 price, i64 most) noexcept nogil


@cython.final
cdef class Pairing(Loop):
    cdef i64 size
    cdef readonly i64 count
    cdef bint is_keyed, is_last
    cdef const i64[::1] chain, cents, symbol, side, quantity, price, order, counterparty
    cdef i64[::1] next, heads, is_blocked, left, has_failed, run_balances
    cdef readonly i64[::1] fate, firsts, seconds, quantities, flaws

    cpdef int loop(self) except -1 nogil
    cdef bint _settle(self, i64 row) noexcept nogil
    cdef bint _settle_in_turn(self, i64 row, i64 second) noexcept nogil
    @cython.locals(tried=i64)
    cdef bint _settle_by_key(self, i64 row) noexcept nogil
    @cython.locals(left=i64)
    cdef bint _share_out(self, i64 total, i64 start) noexcept nogil
    @cython.locals(left=i64, lowest=i64, highest=i64, digit=i64, excess=double)
    cdef bint _has_price_of_parts(self, i64 total, i64 row) noexcept nogil
    @cython.locals(balance=i64, turns=i64, row=i64, last=i64)
    cdef i64 _end_of_block(self, i64 start) noexcept nogil
    @cython.locals(balance=i64, mark=i64, row=i64, last=i64)
    cdef void _weigh_run(self, i64 start) noexcept nogil
    cdef inline bint _may_go_on(self, i64 start, i64 last) noexcept nogil
    cdef void _give_up(self, i64 start, i64 last) noexcept nogil
    @cython.locals(row=i64, first_open=i64, before=i64, trade=i64)
    cdef bint _net(self, i64 start, i64 end) noexcept nogil
    @cython.locals(quantity=i64, is_part=bint)
    cdef void _spend(self, i64 row, i64 other, i64 end) noexcept nogil
    @cython.locals(is_joined=bint)
    cdef bint _is_part(self, i64 row, i64 total) noexcept nogil
    cdef inline i64 _after(self, i64 row) noexcept nogil
    cdef inline bint _are_opposite(self, i64 row, i64 other) noexcept nogil
    cdef inline bint _agree(self, i64 row, i64 other) noexcept nogil
    cdef inline bint _fit(self, i64 row, i64 other) noexcept nogil
    cdef inline void _add(self, i64 first, i64 second, i64 quantity, i64 flaw) noexcept nogil
    cdef bint _pair(self, i64 row, i64 other, i64 flaw) noexcept nogil
