cimport cython
from cda_check.model.batches cimport OrderBatch
from cda_check.preprocess.auction cimport Auction
from cda_check.preprocess.auditor cimport Auditor
from cda_check.preprocess.market cimport Market
from cda_check.preprocess.matching cimport Matcher
from cda_check.tables cimport machine
from cda_check.tables.loop cimport Loop
from cda_check.tables.machine cimport i64
from cda_check.tables.orders cimport OrderTable

cdef i64 AUCTION, DELETE, DELETED, DISPUTED, FOK, INCOMING, IOC, LIMIT, MARKET, NONE, RESTING, SELL, STOP
cdef i64 STOP_LIMIT, UNSEEN, UPDATE, WAITING, LOOK_AHEAD
cdef i64 TIME_BACKWARDS, SEQUENCE_BACKWARDS, TYPE_IN_AUCTION, CONDITION_IN_AUCTION
cdef i64 NEW_SIDE, NEW_DISPLAY, NEW_CONDITION, NEW_TYPE, NO_REDUCTION

@cython.final
cdef class Exchange(Loop):
    cdef Auditor auditor
    cdef Market market
    cdef OrderTable orders
    cdef Matcher matcher
    cdef Auction auction
    cdef OrderBatch rows
    cdef bint keeps_place, updates_total, deletes_reduce, to_the_end
    cdef readonly i64 short_delete

    cpdef int loop(self) except -1 nogil
    cdef inline void _look_ahead(self, i64 near, i64 far) noexcept nogil
    cdef inline int _take(self, i64 row) except -1 nogil
    cdef inline int _carry_out(self, i64 row) except -1 nogil
    cdef inline bint _steps_back(self, i64 row) noexcept nogil
    cdef inline int _advance(self, i64 row) except -1 nogil
    @cython.locals(is_taken=bint)
    cdef inline int _new(self, i64 row) except -1 nogil
    cdef inline int _arrive(self, i64 order, i64 row) except -1 nogil
    cdef int _enter_triggered(self) except -1 nogil
    cdef int _update(self, i64 row) except -1 nogil
    cdef bint _is_reduction(self, i64 order, i64 price, i64 quantity) noexcept nogil
    cdef int _check_unchanged(self, i64 order, i64 row) except -1 nogil
    @cython.locals(is_short=bint)
    cdef inline int _delete(self, i64 row) except -1 nogil
    cdef inline int _finish_delete(self, i64 symbol) except -1 nogil
    cdef int _reduce_in_place(self, i64 row) except -1 nogil
    cdef int _refuse(self, i64 row, i64 reason) except -1 with gil
