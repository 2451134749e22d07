cimport cython
from cda_check.exchange.engines.native cimport NativeEngine
from cda_check.native.machine cimport i64
from cda_check.exchange.orders cimport OrderTable

cdef i64 ASK, BID, SCRATCH, TRIGGERED, WAITING

@cython.final
cdef class Stops:
    cdef OrderTable orders
    cdef NativeEngine files
    cdef bint by_price
    cdef i64 arrivals

    cdef int wait(self, i64 slot) except -1 nogil
    cdef int remove(self, i64 slot) except -1 nogil
    cpdef i64 nearest(self, i64 symbol, i64 side) except -1 nogil
    cpdef i64 behind(self, i64 slot) except -1 nogil
    cpdef bint is_reached(self, i64 slot, i64 low, i64 high) noexcept nogil
    cdef int trigger(self, i64 symbol, i64 low, i64 high) except -1 nogil
    cdef i64 pop(self) except -1 nogil
