include "generated/feeds.venues.cme_steps.pxi"

cdef i64 FRONT, BACK, NO_UPDATE


@cython.final
cdef class TradeSteps:
    cdef object findings
    cdef DisplayedBooks books
    cdef HeldEvents held
    cdef Marks marks
    cdef i64[::1] not_judged
    cdef i64 book, first, trade, side, total, bought, sold, end, cleared_at
    cdef bint is_uncross, has_finding

    cdef int begin(self, i64 book, i64 first, i64 cleared_at) except -1 nogil
    cdef int judge(self, i64 excuse) except -1 nogil
    cdef int _mark(self) except -1 nogil
    @cython.locals(sides=i64)
    cdef void _survey(self, i64 trade) noexcept nogil
    cdef int _step(self, i64 trade, i64 excuse) except -1 nogil
    cdef int _apply(self, i64 at, i64 excuse) except -1 nogil
    @cython.locals(is_one_slice=bint)
    cdef int _use_up(self, i64 at) except -1 nogil
    cdef i64 _judge_absent(self, i64 at) except -2 nogil
    cdef bint _came_in(self, i64 id) noexcept nogil
    cdef bint _check_prices(self) except -1 nogil
    cdef bint _check_sum(self) except -1 nogil
    @cython.locals(is_first=bint)
    cdef bint _check_queues(self) except -1 nogil
    cdef int _check_updates(self) except -1 nogil
    cdef int _dispute_fills(self) except -1 nogil
    cdef inline int _lift(self, i64 slot) except -1 nogil
    cdef inline bint _is_own(self, i64 at) noexcept nogil
    cdef inline i64 _next_fill(self, i64 at) noexcept nogil
    cdef inline i64 _next_judged(self, i64 at) noexcept nogil
    cdef bint _fault(self, i64 kind, i64 at, i64 number) except -1 with gil
    cdef bint _skip(self, i64 at) except -1 with gil
    cdef object _as_fill(self, i64 at)
