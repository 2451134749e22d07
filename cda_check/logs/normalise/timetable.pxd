include "generated/logs.normalise.timetable.pxi"


@cython.final
cdef class Timetable(Loop):
    cdef OrderBatch rows
    cdef Phases phases
    cdef const i64[::1] bounds
    cdef object collecting, additions, auctions_of, listed
    cdef readonly i64 added

    cpdef int loop(self) except -1 nogil
    cdef int _look_up(self, i64 symbol) except -1 with gil
    cdef int _add(self, i64 row, i64 symbol, i64 command, i64 place, i64 time) except -1 with gil
    cdef int _refuse(self, i64 row) except -1 with gil
