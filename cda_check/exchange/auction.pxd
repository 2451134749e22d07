include "generated/exchange.auction.pxi"

cdef i64 BOUND, NONE
cdef str UNSUPPORTED


@cython.final
cdef class Auction:
    cdef Listener listener
    cdef Market market
    cdef OrderTable orders
    cdef PriorityQueues immediate
    cdef i64 lowest, highest

    cdef int collect(self) except -1 nogil
    cdef int admit(self, i64 slot) except -1 nogil
    cdef int uncross(self) except -1 nogil
    cdef int _cross(self) except -1 nogil
    cdef int _set_price(self) except -1 with gil
    @cython.locals(is_immediate=bint)
    cdef int _expire_remainders(self) except -1 nogil
    cdef int _refuse(self, str field) except -1 with gil
