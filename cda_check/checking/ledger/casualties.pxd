include "generated/checking.ledger.casualties.pxi"

cdef i64 KEPT, LIFETIME


@cython.final
cdef class Casualties:
    cdef Market market
    cdef CasualtyRing ring
    cdef i64 count

    cdef void add(self, i64 slot, i64 finding) noexcept nogil
    @cython.locals(is_own=bint, is_opposite=bint)
    cdef i64 within_reach(self, i64 slot, bint of_any_owner) noexcept nogil
