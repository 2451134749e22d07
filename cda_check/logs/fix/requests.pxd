include "generated/logs.fix.requests.pxi"

cdef i64 RECENT


@cython.final
cdef class Requests:
    cdef Directory names
    cdef FixOrders orders
    cdef object mass_cancels
    cdef RecentRequests recent
    cdef i64 count, slot

    cdef i64 take(self, i64 row) except -1 nogil
    cdef i64 take_resent(self, i64 row) noexcept nogil
    cdef bint rejects_a_resend(self, i64 row, i64 found) noexcept nogil
    @cython.locals(is_repeated=bint)
    cdef bint rejects_a_later_request(self, i64 row, i64 slot, i64 found) noexcept nogil
    cdef void take_rejection(self, i64 row, i64 client) noexcept nogil
    cdef bint reject(self, i64 message, i64 slot, i64 found) noexcept nogil
    cdef bint _is_known(self, i64 row, i64 client) noexcept nogil
    cdef i64 _change(self, i64 row, i64 client, i64 kind) except -1 nogil
    cdef i64 _target(self, i64 row, i64 client) noexcept nogil
    @cython.locals(is_cancel=bint)
    cdef i64 _give(self, i64 row, i64 client) except -1 nogil
    cdef inline void _remember(self, i64 row, i64 found) noexcept nogil
    @cython.locals(back=i64)
    cdef bint _reject_by_sequence(self, i64 row) noexcept nogil
    cdef bint _reject_latest(self, i64 row, i64 slot, i64 refused) noexcept nogil
    @cython.locals(answered=i64, cover=i64, earlier=i64, newer=i64, slot=i64)
    cdef int _cover(self, i64 scope) except -1 with gil
