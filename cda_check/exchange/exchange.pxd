include "generated/exchange.exchange.pxi"


@cython.final
cdef class Exchange(Loop):
    cdef Listener listener
    cdef readonly Market market
    cdef OrderTable orders
    cdef readonly OrderEntry entry
    cdef Updates updates
    cdef Straight straight
    cdef readonly Deletes deletes
    cdef readonly object renames, ranks
    cdef i64 time, fraction, day
    cdef readonly i64 instructions, passed_over
    cdef OrderBatch rows
    cdef bint to_the_end

    cpdef int loop(self) except -1 nogil
    cdef inline void _look_ahead(self, i64 near, i64 far) noexcept nogil
    cdef inline int _begin(self, i64 row) except -1 nogil
    cdef int _keep_time(self, i64 row) except -1 nogil
    cdef inline int _carry_out(self, i64 row) except -1 nogil
    @cython.locals(symbol=i64, is_watched=bint)
    cdef int _follow_quotes(self) except -1 nogil
    @cython.locals(symbol=i64)
    cdef int _follow_all_quotes(self) except -1 nogil
