include "generated/exchange.policy.pxi"


@cython.final
cdef class Policies(Pages):
    cdef object rules, units, alike
    cdef Makers makers
    cdef i64 count, maker_count

    cdef inline PolicyRecord* at(self, i64 slot) noexcept nogil:
        return <PolicyRecord*>locate(self, slot, sizeof(PolicyRecord))

    cdef int open(self, i64 symbol) except -1 with gil
