include "generated/exchange.stops.pxi"

cdef i64 BY_ARRIVAL, TO_ENTER


@cython.final
cdef class Stops:
    cdef OrderTable orders
    cdef PriorityQueues queues
    cdef bint by_price
    cdef i64 arrivals

    cdef int wait(self, i64 slot) except -1 nogil
    cdef int remove(self, i64 slot) except -1 nogil
    cpdef bint is_reached(self, i64 slot, i64 low, i64 high) noexcept nogil
    cdef int trigger(self, i64 symbol, i64 low, i64 high) except -1 nogil
    cdef i64 pop(self) except -1 nogil
    cdef inline i64 _queue_of(self, i64 symbol, i64 side) noexcept nogil
