from cda_check.compare.comparison cimport Comparison
from cda_check.compare.unseen cimport Unseen
from cda_check.tables.machine cimport i64

cdef class Window(Comparison):
    cdef readonly Unseen unseen

    cdef int instruction(self) except -1 nogil
    cdef int leaving(self, i64 slot) except -1 nogil
    cdef int missed(self, i64 slot) except -1 nogil
    cdef int entering(self, i64 slot) except -1 nogil
