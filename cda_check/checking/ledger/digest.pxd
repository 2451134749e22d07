include "generated/checking.ledger.digest.pxi"

cdef i64 PIECE


@cython.final
cdef class Digest:
    cdef OrderTable orders
    cdef i64 first, second

    cpdef void begin(self, i64 seed) noexcept nogil
    cpdef i64 value(self) noexcept nogil
    cpdef void add(self, i64 number) noexcept nogil
    @cython.locals(is_number=bint)
    cpdef void add_decimal(self, i64 scaled, i64 decimals) noexcept nogil
    @cython.locals(at=i64)
    cpdef void add_id(self, i64 slot) noexcept nogil
    cdef inline void _mix(self, i64 piece) noexcept nogil
