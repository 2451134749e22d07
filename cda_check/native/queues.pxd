include "generated/native.queues.pxi"


@cython.final
cdef class PriorityQueues:
    cdef Heaps heaps
    cdef i64 clock

    cpdef int push(self, i64 queue, i64 slot, i64 rank) except -1 nogil
    cpdef void discard(self, i64 slot) noexcept nogil
    cpdef i64 first(self, i64 queue) noexcept nogil
    cdef i64 pop(self, i64 queue) noexcept nogil
