include "generated/checking.compare.deadline.pxi"



@cython.final
cdef class Deadline:
    cdef Market market
    cdef Backlog backlog
    cdef readonly bint is_on
    cdef readonly i64 seconds, part, time, fraction

    cdef bint is_missed(self, i64 number) except -1 nogil
    @cython.locals(carry=i64, last=i64, last_fraction=i64, is_early=bint)
    cdef bint _is_outside(self, i64 time, i64 fraction) noexcept nogil
    cdef int _refuse(self, i64 place) except -1 with gil
