cimport cython
from cda_check.native cimport machine
from cda_check.native.machine cimport i32, i64

cdef i64 BID, BOUND, MAX_NODES

cdef struct NodeRecord:
    i64 key
    i32 better, worse, parent, ladder

cdef struct TopRecord:
    i32 root, best

@cython.final
cdef class Ladders:
    cdef NodeRecord[::1] nodes
    cdef TopRecord[::1] tops
    cdef i32[::1] recent
    cdef i64 room, used, vacant, count, mask

    cdef i64 best(self, i64 ladder) noexcept nogil
    cdef i64 after(self, i64 level) noexcept nogil
    cdef i64 level(self, i64 ladder, i64 price) except -1 nogil
    cdef void remove(self, i64 level) noexcept nogil
    cdef void expect(self, i64 ladder, i64 price) noexcept nogil
    cdef i64 warm(self, i64 ladder, i64 price) noexcept nogil
    cdef int require_room(self) except -1 nogil
    cdef int _refuse(self) except -1 with gil
    cdef inline i64 _memo(self, i64 ladder, i64 price) noexcept nogil
    cdef i64 _find_or_add(self, i64 ladder, i64 rank) except -1 nogil
    cdef void _fork(self, i64 ladder, i64 nearest, i64 level) noexcept nogil
    cdef inline i64 _climb(self, i64 level, i64 rank) noexcept nogil
    cdef void _replace(self, i64 ladder, i64 old, i64 new) noexcept nogil
    cdef i64 _best_under(self, i64 node) noexcept nogil
    cdef i64 _claim(self, i64 key, i64 ladder) noexcept nogil
    cdef void _vacate(self, i64 node) noexcept nogil
    cdef int _grow(self, i64 ladder) except -1 with gil
