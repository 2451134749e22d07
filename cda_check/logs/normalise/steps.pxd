include "generated/logs.normalise.steps.pxi"


@cython.final
cdef class Direction(Loop):
    cdef readonly object field, first_back, reentries
    cdef readonly i64 forward, back, filled, first_blank
    cdef bint allows_reentry, is_for_sorting
    cdef LatestRows symbols, barrier
    cdef i64 size, count
    cdef const i64[::1] whole, fraction, place, symbol, command, key, anywhere

    cpdef int loop(self) except -1 nogil
    cdef int _open(self, i64 symbol) except -1 nogil
    @cython.locals(is_halt=bint, is_counted=bint, is_same=bint, symbol=i64)
    cdef int _pass_all(self, i64 row) except -1 nogil
    cdef inline void _copy(self, LatestRecord* source, LatestRecord* target) noexcept nogil
    cdef inline void _move_to(self, i64 row) noexcept nogil
    cdef int _step_back(self, i64 row) except -1 nogil
    cdef bint _was_just_deleted(self, i64 row) noexcept nogil
    cdef int _note_reentry(self, i64 row, i64 whole, i64 fraction) except -1 with gil
    cdef int _note_first(self, i64 row, i64 place, i64 whole) except -1 with gil
