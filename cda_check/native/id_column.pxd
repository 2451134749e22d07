include "generated/native.id_column.pxi"


@cython.final
cdef class Ids:
    cdef readonly const i64[::1] key
    cdef const i32[::1] offsets
    cdef const unsigned char[::1] text

    cdef bint are_same(self, i64 row, i64 other) noexcept nogil
