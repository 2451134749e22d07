include "generated/logs.fix.fates.pxi"


@cython.final
cdef class Fates(Loop):
    cdef readonly Directory names
    cdef Requests requests
    cdef readonly Reports reports
    cdef readonly object sessions
    cdef MessageBatch rows
    cdef i64[::1] numbers, instruments, is_naming

    @cython.locals(fate=i64)
    cpdef int loop(self) except -1 nogil
    cdef inline bint _is_seen(self, i64 row) except -1 nogil
    @cython.locals(last=i64, is_seen=bint)
    cdef bint _is_seen_out_of_turn(self, i64 row) except -1 with gil
    cdef inline i64 _fate(self, i64 row) except -1 nogil
    cdef inline i64 _answer(self, i64 row, i64 kind) except -1 nogil
    cdef inline void _note(self, i64 row, i64 slot) noexcept nogil
