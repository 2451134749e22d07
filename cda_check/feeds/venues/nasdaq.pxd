include "generated/feeds.venues.nasdaq.pxi"

cdef i64 MIN_NIGHT, MIN_HALT_TIME, MAX_CROSS_TIME, MAX_SUSPECTS, UNTRADED, TRADING


@cython.final
cdef class Nasdaq(Judge):
    cdef Stocks stocks
    cdef object skips
    cdef bint shows_halts, has_dates
    cdef i64 max_step_back

    cpdef int take(self, i64 row) except -1 nogil
    cpdef int close(self, i64 book) except -1 nogil
    @cython.locals(is_duplicate=bint, is_crossing=bint)
    cdef int _add(self, EventRecord* event, i64 id, i64 side, i64 latest) except -1 nogil
    cdef inline int _cancel(self, EventRecord* event) except -1 nogil
    cdef int _replace(self, EventRecord* event) except -1 nogil
    @cython.locals(keeps_price=bint)
    cdef int _modify(self, EventRecord* event) except -1 nogil
    @cython.locals(has_trade=bint, is_away=bint)
    cdef int _fill(self, EventRecord* event) except -1 nogil
    cdef int _execute(self, EventRecord* event, bint is_away) except -1 nogil
    @cython.locals(is_first=bint)
    cdef i64 _judge(self, EventRecord* event, i64 slot, bint is_away) except -2 nogil
    cdef i64 _judge_absent(self, EventRecord* event) except -2 nogil
    cdef inline void _note_trade(self, EventRecord* event) noexcept nogil
    cdef bint _is_crossing_over(self, EventRecord* event) noexcept nogil
    cdef inline bint _follows(self, EventRecord* event, i64 action) noexcept nogil
    cdef inline i64 _named(self, EventRecord* event) except -1 nogil
    cdef inline void _reduce(self, i64 slot, i64 quantity, i64 place) noexcept nogil
    cdef int _mind_the_clock(self, EventRecord* event) except -1 with gil
    cdef int _crossed(self, i64 book, i64 side, i64 place) except -1 with gil
    cdef int _await_cross(self, i64 book) except -1 with gil
    cdef int _settle_crossing(self, i64 book, bint is_over) except -1 with gil
    cdef int _settle_skips(self, i64 book) except -1 with gil
    cdef int _suspect(self, EventRecord* event, i64 slot) except -1 with gil
    cdef int _note_executed(self, i64 book, i64 id, bint is_in_full) except -1 with gil
    cdef int _note_print(self, EventRecord* event) except -1 with gil
    cdef int _recall(self, i64 book, i64 slot) except -1 with gil
    cdef int _overfill(self, EventRecord* event, i64 slot) except -1 with gil
    cdef int _gone(self, EventRecord* event, i64 left_at) except -1 with gil
    cdef int _duplicate(self, EventRecord* event, i64 id, i64 side, i64 live) except -1 with gil
    cdef object _as_fill(self, EventRecord* event, i64 slot)
