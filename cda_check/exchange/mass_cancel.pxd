include "generated/exchange.mass_cancel.pxi"


@cython.final
cdef class MassCancel:
    cdef Listener listener
    cdef Market market
    cdef Deletes deletes
    cdef PriorityQueues by_side, by_owner
    cdef IdTable queue_of_owner
    cdef bint is_on

    cdef int file(self, i64 slot) except -1 nogil
    @cython.locals(first=i64, symbol=i64)
    cdef int cancel(self, i64 row) except -1 nogil
    @cython.locals(slot=i64)
    cdef int _clear(self, i64 side, i64 owner) except -1 nogil
    cdef int _begin(self) except -1 with gil
