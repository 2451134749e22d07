include "generated/logs.fix.names.pxi"

cdef i64 MEMORY


@cython.final
cdef class Directory(Pages):
    cdef IdTable ids
    cdef readonly FixOrders orders
    cdef Parties parties
    cdef MessageBatch rows
    cdef readonly unsigned char[::1] fates
    cdef readonly i64 message
    cdef i64 party_count, used, vacant, swept_at

    cdef inline NameRecord* at(self, i64 slot) noexcept nogil:
        return <NameRecord*>locate(self, slot, sizeof(NameRecord))

    cpdef begin(self, MessageBatch rows, i64 parties)
    cdef void expect(self, i64 row) noexcept nogil
    cdef i64 find(self, i64 owner, i64 kind, Ids ids, i64 row) noexcept nogil
    cdef i64 order_named(self, i64 client, i64 kind, Ids ids, i64 row) noexcept nogil
    cdef i64 order_of(self, i64 client, i64 row) noexcept nogil
    @cython.locals(found=i64, client=i64)
    cdef i64 order_of_anyone(self, i64 row) noexcept nogil
    cdef i64 give(self, i64 owner, i64 kind, Ids ids, i64 row, i64 order, i64 message) except -1 nogil
    cdef i64 open(self, i64 client, i64 row) except -1 nogil
    cdef void sweep(self) noexcept nogil
    cdef inline void _chain(self, i64 slot) noexcept nogil
    cdef inline bint _is_old(self, i64 slot) noexcept nogil
    cdef inline bint _is_usable(self, Ids ids, i64 row) noexcept nogil
