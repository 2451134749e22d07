include "generated/exchange.auction.pxi"

cdef i64 BOUND, NONE
cdef str UNSUPPORTED


@cython.final
cdef class Auction:
    cdef Listener listener
    cdef Market market
    cdef OrderTable orders
    cdef PriorityQueues immediate
    cdef Matcher matcher
    cdef readonly Allocator allocator
    cdef i64 lowest, highest

    cdef int collect(self, i64 pause) except -1 nogil
    cdef int end(self, i64 pause) except -1 nogil
    cdef int admit(self, i64 slot) except -1 nogil
    cdef int uncross(self) except -1 nogil
    cdef int _cross(self) except -1 nogil
    cdef int _cross_by_shares(self) except -1 with gil
    @cython.locals(bid=i64, ask=i64, bids=object, asks=object, volume=object)
    cdef object _volume(self)
    cdef list _taken(self, i64 side, object volume)
    cdef list _whole_level(self, i64 slot, object volume)
    cdef int _set_price(self) except -1 with gil
    cdef int _expire_remainders(self) except -1 nogil
    cdef int _refuse(self, str field) except -1 with gil
