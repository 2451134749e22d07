include "generated/checking.ledger.time_span.pxi"


@cython.final
cdef class TimeSpan:
    cdef readonly i64 first, first_fraction, last, last_fraction

    cdef void cover(self, i64 time, i64 fraction) noexcept nogil
    cpdef void cover_rows(self, OrderBatch rows) noexcept nogil
    cpdef bint has_length(self) noexcept nogil
    cdef double share(self, i64 time, i64 fraction) noexcept nogil
    @cython.locals(whole=double)
    cdef double _elapsed(self, i64 time, i64 fraction) noexcept nogil
