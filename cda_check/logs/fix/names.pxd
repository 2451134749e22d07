include "generated/logs.fix.names.pxi"

cdef i64 MEMORY


@cython.final
cdef class Directory(Pages):
    cdef IdTable ids
    cdef readonly FixOrders orders
    cdef i64 used, vacant, swept_at

    cdef inline NameRecord* at(self, i64 slot) noexcept nogil:
        return <NameRecord*>locate(self, slot, sizeof(NameRecord))

    cdef i64 find(self, i64 client, i64 kind, Ids ids, i64 row) noexcept nogil
    cdef i64 order_named(self, i64 client, i64 kind, Ids ids, i64 row) noexcept nogil
    cdef int give(self, i64 client, i64 kind, Ids ids, i64 row, i64 order, i64 message) except -1 nogil
    cdef i64 open(self, i64 message) except -1 nogil
    cdef void sweep(self, i64 message) noexcept nogil
    cdef inline bint _is_old(self, i64 slot) noexcept nogil
    cdef inline bint _is_usable(self, i64 kind, Ids ids, i64 row) noexcept nogil
