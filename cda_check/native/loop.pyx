"""The compiled twin of loop.py. Plain Python cannot say `with nogil`."""

from cpython.exc cimport PyErr_CheckSignals

COMPILED = True


def heed_signals():
    PyErr_CheckSignals()


cdef class Loop:
    def run(self):
        with nogil:
            self.loop()

    cdef int loop(self) except -1 nogil:
        raise NotImplementedError
