include "generated/logs.fix.reports.pxi"


@cython.final
cdef class Reports:
    cdef Directory names
    cdef FixOrders orders
    cdef Requests requests
    cdef i64 slot
    cdef bint is_naming
    cdef readonly i64 fills_after_gone

    cdef i64 take(self, i64 row, i64 client) except -1 nogil
    cdef i64 take_copy(self, i64 row, i64 slot) except -1 nogil
    cdef i64 _take_unseen(self, i64 row, i64 client) except -1 nogil
    @cython.locals(is_first=bint, requested=i64)
    cdef i64 _order_of(self, i64 row, i64 client, i64 kind, i64 found) except -1 nogil
    cdef int _name(self, i64 row, i64 client, i64 slot) except -1 nogil
    cdef i64 _rejected(self, i64 row, i64 found) noexcept nogil
    @cython.locals(is_named=bint)
    cdef void _confirm_replace(self, i64 found, i64 kind) noexcept nogil
    @cython.locals(is_last_day=bint)
    cdef i64 _outcome(self, i64 row, i64 kind, i64 asked) except -1 nogil
    cdef inline i64 _trade(self, i64 kind) noexcept nogil
    @cython.locals(digest=i64)
    cdef bint _is_repeated(self, i64 row) except -1 nogil
    cdef i64 _cancelled(self, i64 asked) noexcept nogil
    @cython.locals(was_done=bint)
    cdef i64 _expired(self, i64 row) except -1 nogil
    @cython.locals(was_gone=bint)
    cdef inline bint _end(self) noexcept nogil
    cdef bint _is_due(self, i64 row) except -1 with gil
