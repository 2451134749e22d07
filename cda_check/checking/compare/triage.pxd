from cda_check.checking.compare.comparison cimport Comparison

cdef class Triage(Comparison):
    cdef int resume(self) except -1 nogil
