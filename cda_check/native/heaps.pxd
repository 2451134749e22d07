include "generated/native.heaps.pxi"


@cython.final
cdef class Heaps:
    cdef HeapNodeRecord[::1] entries
    cdef i32[::1] roots
    cdef i64 room, count

    cdef bint has(self, i64 order) noexcept nogil
    cdef i64 top(self, i64 heap) noexcept nogil
    cdef void warm_neighbours(self, i64 order) noexcept nogil
    cdef int add(self, i64 heap, i64 order, i64 rank, i64 time, i64 quantity) except -1 nogil
    cdef void remove(self, i64 order) noexcept nogil
    cdef inline void _replace(self, i64 order, i64 heir) noexcept nogil
    cdef inline i64 _meld(self, i64 first, i64 second) noexcept nogil
    @cython.locals(pairs=i64, root=i64, first=i64, rest=i64, pair=i64)
    cdef inline i64 _meld_children(self, i64 order) noexcept nogil
    cdef inline bint _precedes(self, i64 order, i64 other) noexcept nogil
    cdef int _grow(self, i64 heap, i64 order) except -1 with gil
