include "generated/checking.ledger.booking.pxi"


@cython.final
cdef class Booking:
    cdef Attribution attribution
    cdef Shares shares
    cdef Rehearsal due
    cdef Market market
    cdef OrderTable orders
    cdef Backlog backlog
    cdef Matcher matcher
    cdef readonly i64 booked

    cdef int enter(self, i64 slot) except -1 nogil
    cdef int trade(self) except -1 nogil
    cdef int stray(self) except -1 nogil
    @cython.locals(side=i64)
    cdef int _take_off(self, i64 number) except -1 nogil
    cdef int _fill(self, i64 slot, i64 quantity) except -1 nogil
    @cython.locals(copy=i64)
    cdef int _prevent_self_trades(self, i64 slot) except -1 nogil
