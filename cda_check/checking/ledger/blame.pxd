include "generated/checking.ledger.blame.pxi"

cdef i64 MAX_REACH


@cython.final
cdef class Blame:
    cdef readonly Attribution attribution
    cdef readonly Claims claims
    cdef readonly Shares as_logged, undisputed
    cdef readonly Market market
    cdef readonly OrderTable orders
    cdef readonly Backlog backlog
    cdef readonly Docket docket
    cdef Casualties casualties
    cdef readonly bint is_judged_again, is_undisputed_better

    cdef i64 cause(self) except -1 nogil
    cdef int dispute(self, Shares shares, i64 finding) except -1 nogil
    cpdef void doubt(self, i64 slot, i64 finding) noexcept nogil
    @cython.locals(is_new_stop=bint)
    cdef void doubt_if_stop(self, i64 slot) noexcept nogil
    cdef int doubt_if_own_best(self, i64 slot) except -1 nogil
    @cython.locals(is_post_only=bint)
    cdef int doubt_if_hindered(self, i64 slot) except -1 nogil
    @cython.locals(resting=i64)
    cdef i64 _dispute_of_own(self, i64 slot) except -1 nogil
    cdef int doubt_fates(self, i64 finding) except -1 nogil
    cdef bint _prevents(self, i64 slot) noexcept nogil
    @cython.locals(is_priced_here=bint)
    cdef void _doubt_fates_in(self, Rehearsal rehearsal, i64 finding) noexcept nogil
    cdef bint is_sure(self) noexcept nogil
    @cython.locals(bid=i64, ask=i64, slot=i64)
    cdef void _doubt_pegs(self) noexcept nogil
    cdef void settle(self, i64 slot) noexcept nogil
    @cython.locals(is_known=bint, is_beyond_limit=bint)
    cdef bint _is_beyond_excuse(self) noexcept nogil
    @cython.locals(finding=i64)
    cdef i64 _dispute(self) noexcept nogil
    @cython.locals(is_mispriced=bint)
    cdef int _judge_undisputed(self) except -1 nogil
    @cython.locals(is_known=bint, is_met=bint)
    cdef bint _is_mispriced(self, i64 number) noexcept nogil
    @cython.locals(victim=i64)
    cdef bint _hides_victim(self) noexcept nogil
    @cython.locals(is_in_place=bint)
    cdef bint _is_behind(self, i64 number, i64 victim) noexcept nogil
    cdef bint _is_book_sure(self) except -1 nogil
    @cython.locals(due_low=i64, due_high=i64, logged_low=i64, logged_high=i64)
    cdef int _doubt_stops(self, Shares shares, i64 finding) except -1 nogil
    cdef int _doubt_stops_between(
        self, i64 due_low, i64 due_high, i64 low, i64 high, i64 finding
    ) except -1 with gil
