include "generated/explain.witness.pxi"

cdef class Witness(Ledger):
    cdef public object narrator
    cdef public i64 watched
    cdef readonly i64 symbol, key, stirred_at, begun_at

    cdef int instruction(self) except -1 nogil
    cdef int leaving(self, i64 slot) except -1 nogil
    @cython.locals(is_own_auction=bint)
    cdef int entering(self, i64 slot) except -1 nogil
    @cython.locals(is_concerned=bint)
    cdef int judged(self, i64 finding) except -1 nogil
    cdef int matched(self, i64 slot) except -1 nogil
    cdef int _settle(self) except -1 nogil
    @cython.locals(rank=i64, slot=i64, ahead=object)
    cpdef tuple standing(self)
    cdef bint _is_concerned(self, i64 row) noexcept nogil
    cdef bint _is_hidden(self) noexcept nogil
    @cython.locals(is_alike=bint)
    cdef bint _is_in_queue(self, i64 slot) noexcept nogil
    cdef int _stir(self) except -1 nogil
    cdef int _narrate(self, str event, i64 number) except -1 with gil
