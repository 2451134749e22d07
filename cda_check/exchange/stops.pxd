include "generated/exchange.stops.pxi"

cdef i64 TO_ENTER, HELD, BY_ARRIVAL, BY_PRICE, WAITING


@cython.final
cdef class Stops:
    cdef OrderTable orders
    cdef Policies policies
    cdef object units
    cdef PriorityQueues queues, trailing
    cdef bint has_trailing
    cdef i64 arrivals, triggered

    cdef int wait(self, i64 slot, i64 trailed_price) except -1 nogil
    cdef int hold(self, i64 slot) except -1 nogil
    cdef int remove(self, i64 slot) except -1 nogil
    @cython.locals(trail=i64)
    cdef bint trails(self, i64 slot) noexcept nogil
    @cython.locals(first=i64)
    cdef bint are_waiting(self, i64 symbol) noexcept nogil
    cpdef bint is_reached(self, i64 slot, i64 low, i64 high) noexcept nogil
    @cython.locals(stop=i64, rises=i64)
    cdef int test(self, i64 symbol, i64 side, i64 price) except -1 nogil
    @cython.locals(order=i64, stop=i64, side=i64, trigger=i64, is_lowest_first=bint)
    cdef int release(self, i64 symbol) except -1 nogil
    cdef i64 pop(self) except -1 nogil
    @cython.locals(seen=i64)
    cdef inline bint _is_better(self, i64 slot, i64 price) noexcept nogil
    @cython.locals(gap=i64)
    cdef int _trail(self, i64 slot, i64 price) except -1 nogil
    cdef i64 _part(self, i64 slot, i64 price) except -1 with gil
    @cython.locals(trigger=i64, rises=bint)
    cdef int _file(self, i64 slot) except -1 nogil
    @cython.locals(is_reversed=bint)
    cdef inline bint _waits_for_rise(self, i64 slot) noexcept nogil
    cdef inline i64 _queue_of(self, i64 symbol, i64 side, bint rises) noexcept nogil
