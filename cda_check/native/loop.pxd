cdef class Loop:
    cdef int loop(self) except -1 nogil
