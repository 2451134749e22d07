include "generated/checking.compare.triage.pxi"


cdef class Triage(Comparison):
    cdef int resume(self) except -1 nogil
