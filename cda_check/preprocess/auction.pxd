cimport cython
from cda_check.preprocess.listener cimport Listener
from cda_check.preprocess.market cimport Market
from cda_check.tables.machine cimport i64
from cda_check.tables.orders cimport OrderTable

cdef i64 ASK, BID, NONE

@cython.final
cdef class Auction:
    cdef Listener listener
    cdef Market market
    cdef OrderTable orders

    cdef int collect(self) except -1 nogil
    cdef int uncross(self) except -1 nogil
    cdef void _set_price(self, i64 price) noexcept nogil
