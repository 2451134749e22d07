include "generated/explain.witness.pxi"

cdef class Witness(Ledger):
    cdef public object narrator
    cdef public Expiry expiry
    cdef public i64 watched
    cdef public bint is_expiring
    cdef readonly bint has_ended
    cdef readonly i64 symbol, key, stirred_at, begun_at, time, fraction

    cdef int instruction(self) except -1 nogil
    cdef int leaving(self, i64 slot) except -1 nogil
    cdef int moving(self, i64 slot) except -1 nogil
    @cython.locals(is_stop=bint)
    cdef int entering(self, i64 slot) except -1 nogil
    @cython.locals(is_concerned=bint, slot=i64)
    cdef int judged(self, i64 finding) except -1 nogil
    cdef int matched(self, i64 slot) except -1 nogil
    cdef bint _is_own(self, i64 slot) noexcept nogil
    @cython.locals(time=i64, fraction=i64)
    cdef int _pass_time(self, i64 row) except -1 nogil
    cdef int _settle(self) except -1 nogil
    @cython.locals(rank=i64, slot=i64, ahead=object)
    cpdef tuple standing(self)
    cdef bint _is_concerned(self, i64 row) noexcept nogil
    cdef bint _is_hidden(self) noexcept nogil
    @cython.locals(is_alike=bint)
    cdef bint _is_in_queue(self, i64 slot) noexcept nogil
    cdef int _stir(self) except -1 nogil
    cdef int _narrate(self, str event, i64 number) except -1 with gil
