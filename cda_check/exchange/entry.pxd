include "generated/exchange.entry.pxi"

cdef str CROSSED, IN_AUCTION, UNKNOWN


@cython.final
cdef class OrderEntry:
    cdef readonly Listener listener
    cdef readonly Market market
    cdef readonly OrderTable orders
    cdef Matcher matcher
    cdef readonly Auction auction
    cdef readonly Expiry expiry
    cdef MassCancel mass_cancel
    cdef Pegs pegs
    cdef public bint has_carried

    cdef int new(self, i64 row) except -1 nogil
    @cython.locals(pause=i64)
    cdef int carry_state(self, i64 row) except -1 nogil
    cdef int _file_for_cancels(self, i64 slot) except -1 nogil
    cdef bint _may_reuse(self, i64 slot, i64 row) except -1 nogil
    @cython.locals(shown=i64)
    cdef int _carry(self, i64 slot, i64 row) except -1 nogil
    cdef bint is_free(self, i64 slot) except -1 nogil
    cdef int file(self, i64 slot) except -1 nogil
    cdef int arrive(self, i64 slot, i64 row) except -1 nogil
    cdef int enter_triggered(self) except -1 nogil
    cdef int follow_quotes(self) except -1 nogil
    @cython.locals(slot=i64, price=i64)
    cdef int _move_pegs(self) except -1 with gil
    cdef int _enter_peg(self, i64 slot, i64 price) except -1 nogil
    @cython.locals(price=i64, is_refusable=bint)
    cdef int _wait(self, i64 slot) except -1 nogil
    cdef int _carry_peg(self, i64 slot, i64 row) except -1 nogil
    cdef void _take_terms(self, i64 slot, i64 row) noexcept nogil
