cimport cython
from cda_check.exchange.auction cimport Auction
from cda_check.exchange.expiry cimport Expiry
from cda_check.exchange.listener cimport Listener
from cda_check.exchange.market cimport Market
from cda_check.exchange.mass_cancel cimport MassCancel
from cda_check.exchange.matching cimport Matcher
from cda_check.exchange.orders cimport OrderTable
from cda_check.native.machine cimport i64
from generated cimport ListedTerms, OrderType, State

cdef i64 NONE


@cython.final
cdef class OrderEntry:
    cdef readonly Listener listener
    cdef readonly Market market
    cdef readonly OrderTable orders
    cdef Matcher matcher
    cdef readonly Auction auction
    cdef readonly Expiry expiry
    cdef MassCancel mass_cancel

    cdef int new(self, i64 row) except -1 nogil
    cdef bint is_free(self, i64 slot) except -1 nogil
    cdef int file(self, i64 slot) except -1 nogil
    cdef int arrive(self, i64 slot, i64 row) except -1 nogil
    cdef int enter_triggered(self) except -1 nogil
    cdef void _take_terms(self, i64 slot, i64 row) noexcept nogil
