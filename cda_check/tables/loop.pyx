"""The compiled twin of loop.py. Plain Python cannot say `with nogil`."""

COMPILED = True


cdef class Loop:
    def run(self):
        with nogil:
            self.loop()

    cdef int loop(self) except -1 nogil:
        raise NotImplementedError
