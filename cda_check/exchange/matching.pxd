include "generated/exchange.matching.pxi"


@cython.final
cdef class Matcher:
    cdef Listener listener
    cdef Market market
    cdef OrderTable orders
    cdef TermsTable terms
    cdef SelfTrade self_trade
    cdef Liquidity liquidity
    cdef readonly Allocator allocator

    @cython.locals(had_triggered=i64)
    cdef int enter(self, i64 slot) except -1 nogil
    cdef int leave(self, i64 slot) except -1 nogil
    @cython.locals(has_place=bint)
    cdef bint may_rest(self, i64 slot) noexcept nogil
    cdef inline int _meet_book(self, i64 slot) except -1 nogil
    cdef int _take_price(self, i64 slot, i64 resting) except -1 nogil
    cdef inline i64 _refusal(self, i64 slot) except -1 nogil
    cdef inline int _submit(self, i64 slot, i64 quantity) except -1 nogil
    cdef inline int _leave_remainder(self, i64 slot) except -1 nogil
    @cython.locals(ahead=i64)
    cdef int _pass_obstacles(self, i64 slot) except -1 nogil
    @cython.locals(first=i64, own=i64)
    cdef int _allocate(self, i64 slot) except -1 nogil
    cdef i64 _blocking(self, i64 slot, i64 first) noexcept nogil
    @cython.locals(resting=i64)
    cdef int _fill(self, i64 slot, i64 first, i64 quantity) except -1 nogil
    cdef int _spend(self, i64 slot) except -1 with gil
