cimport cython
from cda_check.model.batches cimport OrderBatch, TradeBatch
from cda_check.tables.loop cimport Loop
from cda_check.tables.machine cimport i64

cdef i64 BOUND, DELETE, INFINITE_PRICE, IOC, MARKET, NEW, NONE, NO_QUANTITY, POST_ONLY, SELL, STOP, STOP_LIMIT, UPDATE
cdef str ABOVE_ZERO, NEEDS_PRICE, STRAY_STOP, NO_DISPLAY, NEEDS_SEQUENCE, ONE_TO_CANCEL

cdef class Validator(Loop):
    cdef object batch
    cdef bint needs_sequence

    cdef int refuse(self, i64 row, str field, str cause) except -1 with gil

@cython.final
cdef class OrderValidator(Validator):
    cdef OrderBatch rows
    cdef bint is_paper
    cdef i64[::1] command, quantity, type, time_in_force

    cpdef int loop(self) except -1 nogil
    cdef int _move_condition(self, i64 row) except -1 nogil
    cdef inline int _check_new(self, i64 row) except -1 nogil

@cython.final
cdef class TradeValidator(Validator):
    cdef TradeBatch rows
    cdef const i64[::1] is_cancel
    cdef i64[::1] flaw

    cpdef int loop(self) except -1 nogil
