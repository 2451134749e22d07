cimport cython
from cda_check.native.machine cimport i64
from cda_check.native.pages cimport Pages, locate
from generated.records cimport EventRecord


@cython.final
cdef class HeldEvents(Pages):
    cdef i64 used, vacant

    cdef inline EventRecord* at(self, i64 slot) noexcept nogil:
        return <EventRecord*>locate(self, slot, sizeof(EventRecord))

    cdef i64 append(self, i64 last, EventRecord* event) except -1 nogil
    cdef void release(self, i64 first, i64 last) noexcept nogil
