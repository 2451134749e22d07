include "generated/checking.ledger.ledger.pxi"

cdef class Ledger(Comparison):
    cdef public object clerk
    cdef public bint takes_scenes
    cdef readonly Attribution attribution
    cdef readonly Shares shares
    cdef readonly Rehearsal due
    cdef readonly Schedule schedule
    cdef readonly Blame blame
    cdef readonly Docket docket
    cdef readonly Unseen unseen
    cdef public Parts parts
    cdef readonly WrongRows wrong_rows
    cdef readonly Booking booking
    cdef readonly Likenesses likenesses

    cdef int instruction(self) except -1 nogil
    cdef int leaving(self, i64 slot) except -1 nogil
    cdef int duplicate(self, i64 slot) except -1 nogil
    cdef int late(self) except -1 nogil
    cdef int missed(self, i64 slot) except -1 nogil
    cdef int entering(self, i64 slot) except -1 nogil
    cdef int matched(self, i64 slot) except -1 nogil
    cdef int uncrossed(self, i64 lowest, i64 highest) except -1 nogil
    cdef int judged(self, i64 finding) except -1 nogil
    @cython.locals(number=i64)
    cdef int _meet_book(self, i64 slot) except -1 nogil
    cdef int _gather_as_priced(self, i64 slot) except -1 nogil
    cdef int _rehearse(self, i64 slot) except -1 nogil
    cdef i64 _in_the_way(self, i64 slot) except -1 nogil
    @cython.locals(number=i64)
    cdef int _uncross(self) except -1 nogil
    cdef int _stray(self, i64 number) except -1 nogil
    @cython.locals(is_later=bint, side=i64, slot=i64)
    cdef int _blame_entry(self, i64 bid, i64 ask) except -1 nogil
    @cython.locals(finding=i64)
    cdef i64 _judge(self) except -1 nogil
    cdef bint _is_unfinished(self) except -1 nogil
    @cython.locals(is_early=bint)
    cdef int _right(self) except -1 nogil
    cdef i64 _wrong(self) except -1 nogil
    cdef i64 _file(self, Shares shares) except -1 nogil
    cdef int _describe(self, i64 breach, Shares shares) except -1 nogil
    cdef bint _has_log_ended(self) except -1 nogil
    cdef int _take_down(self, i64 finding, Shares shares) except -1 with gil
    cdef int _call(self, str event, i64 number) except -1 with gil
