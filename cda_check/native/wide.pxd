include "generated/native.wide.pxi"

cdef i64 HALF_BITS, HALF, LOW_BITS, LOW, MOST


@cython.final
cdef class WideSums(Pages):
    cdef public bint has_overflowed

    cdef inline WideRecord* at(self, i64 slot) noexcept nogil:
        return <WideRecord*>locate(self, slot, sizeof(WideRecord))

    cdef int clear(self, i64 at) except -1 nogil
    @cython.locals(middle=i64, high=i64)
    cpdef void add_product(self, i64 at, i64 left, i64 right) noexcept nogil
    cdef void add(self, i64 at, i64 high, i64 low) noexcept nogil
    cdef bint are_equal(self, i64 at, i64 other) noexcept nogil
