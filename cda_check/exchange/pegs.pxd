include "generated/exchange.pegs.pxi"

cdef str NOT_FOLLOWED, TOO_FINE


@cython.final
cdef class Pegs:
    cdef Market market
    cdef Standings standings

    cdef int require_followed(self) except -1 nogil
    @cython.locals(side=i64, price=i64)
    cdef i64 price_of(self, i64 slot) except? -1 nogil
    cdef bint may_have_to_move(self) noexcept nogil
    @cython.locals(bid=i64, ask=i64)
    cdef bint _have_quotes_moved(self) noexcept nogil
    @cython.locals(own=i64, other=i64)
    cdef i64 _followed(self, i64 peg, i64 side) except? -1 nogil
