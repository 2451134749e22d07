cimport cython
from cda_check.native.id_column cimport Ids
from cda_check.native.id_table cimport IdTable
from cda_check.native.machine cimport i32, i64
from cda_check.native.pages cimport Pages, locate

cdef i64 MAX_ID_SIZE, MEMORY, NONE, SEQUENCE

cdef struct FixOrderRecord:
    i64 number, first_cancel, last_cancel, cancel_key, done_at
    i32 has_order_id, is_immediate, has_expiry, has_filled

cdef struct NameRecord:
    i64 key, message
    i32 scope, order
    i64 shadowed

@cython.final
cdef class FixOrders(Pages):
    cdef FixOrderRecord[::1] layout

    cdef inline FixOrderRecord* at(self, i64 slot) noexcept nogil:
        return <FixOrderRecord*>locate(self, slot, sizeof(FixOrderRecord))

@cython.final
cdef class Directory(Pages):
    cdef NameRecord[::1] layout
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
