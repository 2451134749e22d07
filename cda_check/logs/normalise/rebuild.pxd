include "generated/logs.normalise.rebuild.pxi"


@cython.final
cdef class Rebuilder(Loop):
    cdef IdTable listed
    cdef OrderBatch rows
    cdef i64[::1] command, quantity, price, sequence, fate, runs
    cdef readonly i64 rebuilt, restored, folded
    cdef readonly bint has_overflowed

    cpdef int loop(self) except -1 nogil
    cdef int _take_instruction(self, i64 symbol, i64 row) except -1 nogil
    cdef inline bint _continues(self, i64 symbol, i64 row, i64 side) noexcept nogil
    cdef inline void _close(self, i64 symbol) noexcept nogil
    cdef inline void _fold(self, i64 row) noexcept nogil
    cdef inline i64 _sum(self, i64 first, i64 row) noexcept nogil
