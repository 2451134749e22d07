from cda_check.checking.compare.comparison cimport Comparison
from cda_check.checking.compare.unseen cimport Unseen
from cda_check.native.machine cimport i64

cdef class Window(Comparison):
    cdef readonly Unseen unseen

    cdef int instruction(self) except -1 nogil
    cdef int leaving(self, i64 slot) except -1 nogil
    cdef int missed(self, i64 slot) except -1 nogil
    cdef int entering(self, i64 slot) except -1 nogil
