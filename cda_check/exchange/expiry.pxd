include "generated/exchange.expiry.pxi"


@cython.final
cdef class Expiry:
    cdef Listener listener
    cdef Market market
    cdef PriorityQueues timed, daily
    cdef public bint is_on

    cdef int file(self, i64 slot) except -1 nogil
    cpdef int advance(self, i64 symbol, i64 time, i64 fraction, i64 day) except -1 nogil
    cdef int _expire_near(self, i64 queue, i64 time, i64 fraction) except -1 nogil
    cdef bint _is_due(self, i64 slot, i64 time, i64 fraction) noexcept nogil
    cdef int _expire(self, i64 slot, i64 state) except -1 nogil
