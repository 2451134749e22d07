include "generated/exchange.straight.pxi"


@cython.final
cdef class Straight:
    cdef Listener listener
    cdef Market market
    cdef OrderTable orders
    cdef OrderBatch rows
    cdef bint is_open

    @cython.locals(row=i64)
    cdef int begin(self, OrderBatch rows, bint has_mass_cancels) except -1
    @cython.locals(is_limit=bint, is_plain=bint)
    cdef bint takes(self, i64 row) except -1 nogil
    cdef inline bint _deletes(self, i64 row) except -1 nogil
    cdef inline bint _enters(self, i64 row) except -1 nogil
