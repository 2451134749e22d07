include "generated/checking.ledger.shares.pxi"


@cython.final
cdef class Shares:
    cdef readonly Rehearsal rehearsal
    cdef readonly Market market
    cdef readonly OrderTable orders
    cdef readonly Backlog backlog
    cdef readonly object at_odds
    cdef readonly OrderShares table
    cdef readonly Seats seats
    cdef readonly i64 incoming, count, flawed, price
    cdef readonly bint is_partial, is_auction, has_wrong_taker, has_wrong_price

    @cython.locals(side=i64)
    cdef int begin(self, i64 incoming, bint is_auction) except -1 nogil
    @cython.locals(side=i64)
    cdef int add(self, i64 number) except -1 nogil
    @cython.locals(number=i64)
    cpdef i64 find(self, i64 slot, i64 side) noexcept nogil
    cdef i64 seat(self, i64 slot, i64 side) except -1 nogil
    cdef i64 got(self, i64 slot) noexcept nogil
    cdef i64 owed(self, i64 slot) noexcept nogil
    cdef bint agrees(self) noexcept nogil
    cdef bint is_only_short(self) noexcept nogil
    @cython.locals(is_opposite=bint, is_met=bint)
    cdef bint is_possible(self, i64 number) noexcept nogil
    @cython.locals(has_too_much=bint, has_too_little=bint)
    cdef i64 breach(self) except -1 nogil
    cdef i64 resting_in(self, i64 number) noexcept nogil
    cpdef i64 price_of(self, i64 number) noexcept nogil
    cdef bint _is_held_back(self) noexcept nogil
    @cython.locals(is_taker_wrong=bint, is_price_wrong=bint, is_allowed=bint)
    cdef bint _is_spoilt(self, i64 number) noexcept nogil
    cdef bint _is_flaw_of_price(self) except -1 with gil
