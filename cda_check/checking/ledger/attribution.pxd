include "generated/checking.ledger.attribution.pxi"

cdef i64 MAX_STRAYS, MAX_UNCERTAIN, MAX_STALLS, MAX_ENTRIES, WITNESSES


@cython.final
cdef class Attribution:
    cdef readonly Shares shares
    cdef readonly Market market
    cdef readonly OrderTable orders
    cdef readonly Backlog backlog
    cdef readonly LoggedTrades trades
    cdef readonly Schedule schedule
    cdef readonly UndisputedWalk undisputed
    cdef readonly Matcher matcher
    cdef readonly bint by_line
    cdef Links stalls
    cdef TwoClocks clocks
    cdef readonly Claims claims
    cdef readonly i64 count
    cdef public bint is_right

    cdef int gather(self, i64 slot) except -1 nogil
    @cython.locals(left=i64, number=i64)
    cdef int _claim_due(self) except -1 nogil
    @cython.locals(between=i64)
    cdef int _claim_likeliest(self, i64 slot) except -1 nogil
    @cython.locals(is_alike=bint, is_due=bint, volume=i64)
    cdef int gather_auction(self) except -1 nogil
    cdef int take_stray(self, i64 number) except -1 nogil
    cdef i64 stray_before(self, i64 slot) except -1 nogil
    @cython.locals(is_of_auction=bint)
    cdef i64 stray_before_uncross(self) except -1 nogil
    cdef bint involves(self, i64 number, i64 slot) noexcept nogil
    cdef i64 dispute_of(self, i64 number) noexcept nogil
    @cython.locals(objections=i64, _=i64)
    cdef bint may_come_later(self, i64 number) except -1 nogil
    cdef i64 _earliest(self, i64 number) noexcept nogil
    cdef inline int _begin(self, i64 slot, bint is_auction) except -1 nogil
    cdef i64 _claim(self, i64 number) except -1 nogil
    @cython.locals(other=i64, is_taker=bint, is_due=bint, takes_its_price=bint, is_met=bint, could_make=bint, is_needed=bint)
    cdef bint _is_own(self, i64 number, i64 slot) except -1 nogil
    @cython.locals(_=i64)
    cdef bint _comes_back(self, i64 slot) noexcept nogil
    @cython.locals(next_bid=i64, next_ask=i64, is_met=bint, bid=i64, ask=i64, other=i64, _=i64)
    cdef bint _fits_later(self, i64 number, i64 slot) noexcept nogil
    @cython.locals(is_gone=bint)
    cdef i64 _price_after(self, i64 party, i64 side, i64 slot) noexcept nogil
    cdef i64 _price_at(self, i64 number, i64 side, i64 price) noexcept nogil
    @cython.locals(side=i64)
    cdef bint _lacks_trades(self, i64 slot) except -1 nogil
    @cython.locals(has_more=bint)
    cdef bint _could_be_maker(self, i64 number, i64 slot) except -1 nogil
    cdef bint _is_owed_fill(self, i64 number) noexcept nogil
    @cython.locals(left=i64)
    cdef bint _is_misnamed(self, i64 number, i64 slot) except -1 nogil
    @cython.locals(uncertain=i64, stalls=i64, is_expected=bint, other=i64, _=i64)
    cdef bint _finds_own_trade(self, i64 slot, i64 best) except -1 nogil
    cdef bint _is_reentered(self, i64 own) except -1 nogil
    cdef bint _is_after_head(self, i64 number) except -1 nogil
    cdef bint _is_overdue(self, i64 number) noexcept nogil
    @cython.locals(is_opposite=bint)
    cdef bint _is_crossed(self, i64 resting, i64 slot) noexcept nogil
    @cython.locals(is_priced_by_book=bint, is_price_open=bint)
    cdef bint _has_price_of(self, i64 number, i64 slot) noexcept nogil
    cdef bint _has_state(self, i64 number, i64 state) noexcept nogil
    cdef bint _is_premature(self, i64 number) noexcept nogil
    cdef bint _is_in_line(self, i64 number, i64 head) noexcept nogil
    cdef bint _has_own_in_line(self, i64 head, i64 slot) except -1 nogil
