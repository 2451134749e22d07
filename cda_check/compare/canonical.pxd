cimport cython
from cda_check.compare.backlog cimport Backlog
from cda_check.preprocess.market cimport Market
from cda_check.tables.machine cimport i64
from cda_check.tables.orders cimport OrderTable

cdef i64 ASK, BID, NONE

@cython.final
cdef class Canonical:
    cdef Market market
    cdef OrderTable orders
    cdef Backlog backlog
    cdef readonly bint by_line
    cdef readonly i64 earliest, price

    cpdef bint claim(self, i64 order, i64 lowest, i64 highest) except -1 nogil
    @cython.locals(owed=i64)
    cdef inline i64 _mark(self) noexcept nogil
    @cython.locals(count=i64, trade=i64, line=i64)
    cdef inline i64 _measure_run(self, i64 order, i64 lowest, i64 highest, i64 owed) except -2 nogil
    cdef inline i64 _next(self, i64 trade) except -1 nogil
    cdef inline bint _pay(self, i64 trade, i64 side) noexcept nogil
    cdef inline bint _has_right_price(self, i64 trade, i64 order, i64 lowest, i64 highest) noexcept nogil
