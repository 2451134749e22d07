include "generated/native.texts.pxi"

cdef i64 GRAIN


@cython.final
cdef class Texts:
    cdef unsigned char[::1] data
    cdef i64[::1] free, links
    cdef i64 used, room

    cdef i64 claim(self, i64 size) except -1 nogil
    cdef void release(self, i64 block, i64 size) noexcept nogil
    cdef int _grow(self) except -1 with gil
