include "generated/checking.compare.window.pxi"


cdef class Window(Comparison):
    cdef readonly Unseen unseen

    cdef int instruction(self) except -1 nogil
    cdef int leaving(self, i64 slot) except -1 nogil
    cdef int missed(self, i64 slot) except -1 nogil
    cdef int entering(self, i64 slot) except -1 nogil
