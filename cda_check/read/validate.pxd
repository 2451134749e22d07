cimport cython
from cda_check.model.batches cimport OrderBatch, TradeBatch
from cda_check.tables.loop cimport Loop
from cda_check.tables.machine cimport i64

cdef i64 DELETE, IOC, LIMIT, MARKET, NEW, NONE, POST_ONLY, SELL, STOP, STOP_LIMIT, UPDATE
cdef i64 NO_SIDE, TWO_SIDES, NO_ID, NO_QUANTITY, NEGATIVE_QUANTITY, NO_PRICE, NO_STOP_PRICE, STRAY_STOP_PRICE
cdef i64 NO_DISPLAY, TWO_CONDITIONS, MARKET_POST_ONLY, NO_SEQUENCE, NO_BID, NO_ASK, NO_TRADE_PRICE
cdef i64 NO_CANCELLED_ID

cdef class Validator(Loop):
    cdef object lines
    cdef bint needs_sequence

    cdef int refuse(self, i64 row, i64 fault) except -1 with gil

cdef int require(Validator validator, bint condition, i64 row, i64 fault) except -1 nogil

@cython.final
cdef class OrderValidator(Validator):
    cdef OrderBatch rows
    cdef bint is_paper
    cdef i64[::1] command, quantity, type, time_in_force

    cpdef int loop(self) except -1 nogil
    cdef inline int _check_new(self, i64 row) except -1 nogil

@cython.final
cdef class TradeValidator(Validator):
    cdef TradeBatch rows
    cdef bint needs_price
    cdef const i64[::1] is_cancel

    cpdef int loop(self) except -1 nogil
