include "generated/exchange.deletes.pxi"

cdef i64 NONE
cdef str ABOVE_ZERO, SAME_ORDER, AT_ONCE


@cython.final
cdef class Deletes:
    cdef Listener listener
    cdef Market market
    cdef OrderTable orders

    @cython.locals(is_short=bint)
    cdef int delete(self, i64 row) except -1 nogil
    @cython.locals(symbol=i64)
    cdef i64 symbol_for(self, i64 row) except -1 nogil
    cdef int finish(self, i64 symbol) except -1 nogil
    cdef bint undo(self, i64 row) except -1 nogil
    cdef bint _is_same_order(self, i64 slot, i64 row) noexcept nogil
