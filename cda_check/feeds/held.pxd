include "generated/feeds.held.pxi"


@cython.final
cdef class HeldEvents(Pages):
    cdef i64 used, vacant

    cdef inline EventRecord* at(self, i64 slot) noexcept nogil:
        return <EventRecord*>locate(self, slot, sizeof(EventRecord))

    cdef i64 append(self, i64 last, EventRecord* event) except -1 nogil
    cdef void release(self, i64 first, i64 last) noexcept nogil
