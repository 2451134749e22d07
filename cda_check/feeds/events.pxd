include "generated/feeds.events.pxi"

cdef class EventRows:
    cdef object rows


@cython.final
cdef class Events(EventRows):
    cdef EventRecord[::1] records
    cdef readonly i64 size
    cdef readonly dict symbols, later_symbols, publishers
    cdef i64 publisher

    cdef inline EventRecord* at(self, i64 row) noexcept nogil:
        return &self.records[row]

    cdef i64 add(self, i64 place, i64 publisher, i64 instrument, i64 action, i64 time) except -1 nogil
    cdef int _note_publisher(self, i64 publisher, i64 place) except -1 with gil


@cython.final
cdef class EventBuilder(Loop):
    cdef const i64[::1] place, publisher, instrument, action, time, side, id, price, quantity, sequence, flags, channel
    cdef i64 size
    cdef readonly Events events

    cpdef int loop(self) except -1 nogil


@cython.final
cdef class Share(Loop):
    cdef Events whole
    cdef i64 first, end, publisher, shard, shards
    cdef readonly Events events

    @cython.locals(size=i64, is_own=bint)
    cpdef int loop(self) except -1 nogil
