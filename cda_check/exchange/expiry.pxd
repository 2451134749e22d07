cimport cython
from cda_check.exchange.engines.native cimport NativeEngine
from cda_check.exchange.listener cimport Listener
from cda_check.exchange.market cimport Market
from cda_check.native.machine cimport i64

cdef i64 ASK, BID, BOUND, DAY_ENDED, NONE, TIMED_OUT

@cython.final
cdef class Expiry:
    cdef Listener listener
    cdef Market market
    cdef NativeEngine timed, daily
    cdef public bint is_on
    cdef i64 origin

    cdef int file(self, i64 slot) except -1 nogil
    cpdef int advance(self, i64 symbol, i64 time, i64 fraction, i64 day) except -1 nogil
    cdef int _expire_near(self, i64 symbol, i64 time, i64 fraction) except -1 nogil
    cdef bint _is_due(self, i64 slot, i64 time, i64 fraction) noexcept nogil
    cdef int _expire(self, i64 slot, i64 state) except -1 nogil
    cdef i64 _key(self, i64 time) noexcept nogil
