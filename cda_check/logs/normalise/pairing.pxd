include "generated/logs.normalise.pairing.pxi"

cdef i64 MAX_TRIED, NOBODY, PATIENCE


@cython.final
cdef class Pairing(Loop):
    cdef i64 size
    cdef readonly i64 count
    cdef bint is_keyed, is_last
    cdef const i64[::1] chain, symbol, side, quantity, price, order, counterparty
    cdef i64[::1] next, heads, is_blocked
    cdef readonly i64[::1] fate, firsts, seconds, flaws

    cpdef int loop(self) except -1 nogil
    cdef bint _settle(self, i64 row) noexcept nogil
    cdef bint _settle_in_turn(self, i64 row, i64 second) noexcept nogil
    @cython.locals(tried=i64)
    cdef bint _settle_by_key(self, i64 row) noexcept nogil
    @cython.locals(left=i64)
    cdef bint _share_out(self, i64 total, i64 start) noexcept nogil
    @cython.locals(is_joined=bint)
    cdef bint _is_part(self, i64 row, i64 total) noexcept nogil
    cdef inline i64 _after(self, i64 row) noexcept nogil
    cdef inline bint _are_opposite(self, i64 row, i64 other) noexcept nogil
    cdef inline bint _agree(self, i64 row, i64 other) noexcept nogil
    cdef bint _pair(self, i64 row, i64 other, i64 flaw) noexcept nogil
