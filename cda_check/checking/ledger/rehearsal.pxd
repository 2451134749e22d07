include "generated/checking.ledger.rehearsal.pxi"

cdef i64 CROWD


cdef class Rehearsal(Listener):
    cdef readonly BookWalk walk
    cdef readonly Market real
    cdef readonly OrderTable orders
    cdef readonly Matcher matcher
    cdef readonly Auction auction
    cdef readonly SelfTrade self_trade
    cdef readonly Origins origins
    cdef Allocator real_allocator
    cdef bint has_ranks
    cdef i64 padded_level, padding
    cdef readonly i64 copies, fill_count, traded, lost, dispute, lowest, highest

    cdef int clear(self) except -1 nogil
    cdef int begin(self, i64 slot) except -1 nogil
    cdef void resize(self, i64 quantity) noexcept nogil
    cdef int trust(self, i64 price, i64 quantity, bint is_first) except -1 nogil
    @cython.locals(reached=i64, resting=i64)
    cdef int play(self) except -1 nogil
    @cython.locals(side=i64, resting=i64, level=i64)
    cdef int play_uncross(self) except -1 nogil
    cdef i64 origin(self, i64 copy) noexcept nogil
    cdef bint is_share_in_dispute(self) noexcept nogil
    cdef int matched(self, i64 slot) except -1 nogil
    cdef int uncrossed(self, i64 lowest, i64 highest) except -1 nogil
    cdef i64 _next_crossed(self, i64 resting) except -1 nogil
    cdef int _copy_affordable(self) except -1 with gil
    @cython.locals(price=i64)
    cdef int _copy_rest_of_level(self, i64 resting) except -1 nogil
    cdef bint _is_crowded(self, i64 resting) except -1 nogil
    @cython.locals(slot=i64, level=i64)
    cdef int _copy_contenders(self, i64 last, i64 quantity) except -1 with gil
    cdef int _copy_resting(self, i64 slot) except -1 nogil
    cdef i64 _copy(self, i64 slot) except -1 nogil
    cdef int _follow_rows(self) except -1 with gil
