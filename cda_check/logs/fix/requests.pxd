include "generated/logs.fix.requests.pxi"


@cython.final
cdef class Requests(Loop):
    cdef Directory names
    cdef FixOrders orders
    cdef readonly unsigned char[::1] fates
    cdef readonly i64 message
    cdef object gaps
    cdef i64 size
    cdef i64[::1] sequences, mass_cancels, numbers, is_naming
    cdef const i64[::1] kind, client, channel, is_resent, is_done, is_immediate, has_expiry
    cdef Ids request, original, order_id, sequence, rejected_sequence

    cpdef int loop(self) except -1 nogil
    cdef inline bint _is_seen(self, i64 row) except -1 nogil
    cdef inline i64 _fate(self, i64 row, i64 client) except -1 nogil
    cdef i64 _enter(self, i64 row, i64 client, i64 kind) except -1 nogil
    cdef i64 _change(self, i64 row, i64 client, i64 kind) except -1 nogil
    cdef void _reject(self, i64 slot) noexcept nogil
    cdef void _reject_cancel(self, i64 slot, i64 row) noexcept nogil
    cdef i64 _report(self, i64 row, i64 client, i64 kind) except -1 nogil
    @cython.locals(is_first=bint)
    cdef i64 _order_of(self, i64 row, i64 client, i64 kind, i64 requested) except -1 nogil
    cdef i64 _outcome(self, i64 slot, i64 client, i64 kind) noexcept nogil
    cdef int _note_jump(self, i64 channel, i64 last, i64 number) except -1 with gil
    cdef bint _fills_gap(self, i64 channel, i64 number) except -1 with gil
