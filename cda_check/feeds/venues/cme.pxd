include "generated/feeds.venues.cme.pxi"

cdef i64 MAX_EVENT_SIZE, MIN_PAUSE_TIME, NO_CANCEL


@cython.final
cdef class Cme(Judge):
    cdef Contracts contracts
    cdef HeldEvents held
    cdef TradeSteps steps

    cpdef int take(self, i64 row) except -1 nogil
    cpdef int close(self, i64 book) except -1 nogil
    @cython.locals(is_fault=bint, at=i64)
    cdef int _end_event(self, i64 book, i64 time, i64 excuse) except -1 nogil
    cdef inline int _update(self, EventRecord* record) except -1 nogil
    cdef int _update_order(self, i64 book, EventRecord* record) except -1 nogil
    @cython.locals(state=i64)
    cdef int _modify(self, i64 slot, EventRecord* record) except -1 nogil
    cdef void _forget_fill(self, i64 book, i64 at) noexcept nogil
    cdef inline int _watch_spread(self, i64 book, i64 time) except -1 nogil
    @cython.locals(is_after_pause=bint)
    cdef bint _may_be_pre_open(self, i64 book, i64 time) noexcept nogil
    cdef int _suspect_crossing(self, i64 book) except -1 with gil
    cdef int _settle_crossing(self, i64 book, bint is_fault, bint is_explained) except -1 with gil
    cdef int _refuse_event(self, i64 place) except -1 with gil
