include "generated/exchange.entry.pxi"

cdef str CROSSED, UNKNOWN


@cython.final
cdef class OrderEntry:
    cdef readonly Listener listener
    cdef readonly Market market
    cdef readonly OrderTable orders
    cdef Matcher matcher
    cdef readonly Auction auction
    cdef readonly Expiry expiry
    cdef MassCancel mass_cancel
    cdef public bint has_carried

    cdef int new(self, i64 row) except -1 nogil
    cdef int carry_state(self, i64 row) except -1 nogil
    cdef int _file_for_cancels(self, i64 slot) except -1 nogil
    cdef bint _may_reuse(self, i64 slot, i64 row) except -1 nogil
    @cython.locals(shown=i64)
    cdef int _carry(self, i64 slot, i64 row) except -1 nogil
    cdef bint is_free(self, i64 slot) except -1 nogil
    cdef int file(self, i64 slot) except -1 nogil
    cdef int arrive(self, i64 slot, i64 row) except -1 nogil
    cdef int enter_triggered(self) except -1 nogil
    cdef void _take_terms(self, i64 slot, i64 row) noexcept nogil
