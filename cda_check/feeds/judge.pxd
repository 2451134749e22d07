include "generated/feeds.judge.pxi"

cdef i64 LOOK_AHEAD, SUMMARY_FLAGS


@cython.final
cdef class Instruments(Pages):
    cdef inline InstrumentRecord* at(self, i64 slot) noexcept nogil:
        return <InstrumentRecord*>locate(self, slot, sizeof(InstrumentRecord))

cdef class Judge(Loop):
    cdef readonly object findings
    cdef DisplayedBooks books
    cdef Events events
    cdef IdTable numbers
    cdef Instruments instruments
    cdef i64[::1] gaps
    cdef readonly i64[::1] not_judged
    cdef readonly i64 publisher, orders, executions, strays, taken, left_out

    cdef int loop(self) except -1 nogil
    cdef int take(self, i64 row) except -1 nogil
    cdef int close(self, i64 book) except -1 nogil
    cdef i64 excuse(self, i64 book) noexcept nogil
    cdef inline void _warm(self, i64 row) noexcept nogil
    cdef inline int _follow(self, i64 row) except -1 nogil
    cdef inline int _prepare(self, EventRecord* event) except -1 nogil
    cdef inline i64 _book_of(self, EventRecord* event) except -1 nogil
    cdef i64 _meet(self, i64 instrument) except -1 with gil
    cdef int _refuse(self, EventRecord* event) except -1 with gil
