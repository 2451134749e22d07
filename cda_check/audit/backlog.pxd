cimport cython
from cda_check.model.events cimport Events
from cda_check.tables.machine cimport i32, i64
from cda_check.tables.pages cimport Pages, locate

cdef struct WaitingRecord:
    i64 place, id, price, quantity
    i32 action, side, slot, next

@cython.final
cdef class Backlog(Pages):
    cdef WaitingRecord[::1] layout
    cdef i64 used, vacant

    cdef inline WaitingRecord* at(self, i64 slot) noexcept nogil:
        return <WaitingRecord*>locate(self, slot, sizeof(WaitingRecord))

    cdef i64 append(self, i64 last, Events events, i64 row) except -1 nogil
    cdef void release(self, i64 first, i64 last) noexcept nogil
