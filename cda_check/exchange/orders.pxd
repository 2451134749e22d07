include "generated/exchange.orders.pxi"


@cython.final
cdef class TermsTable(Pages):
    cdef inline TermsRecord* at(self, i64 slot) noexcept nogil:
        return <TermsRecord*>locate(self, slot & self.mask, sizeof(TermsRecord))

    cdef inline void copy(self, TermsTable table, i64 source, i64 target) noexcept nogil:
        self.at(target)[0] = table.at(source)[0]


@cython.final
cdef class OrderTable(Pages):
    cdef readonly IdTable ids
    cdef readonly TermsTable terms

    cdef inline OrderRecord* at(self, i64 slot) noexcept nogil:
        return <OrderRecord*>locate(self, slot, sizeof(OrderRecord))

    cdef i64 warm(self, i64 symbol, i64 key) noexcept nogil
    cpdef i64 find_or_add(self, i64 symbol, Ids ids, i64 row) except -1 nogil
    cpdef bint is_live(self, i64 slot) noexcept nogil
    cpdef i64 dispute_of(self, i64 slot) noexcept nogil
    cpdef void retire(self, i64 slot) noexcept nogil
    cdef void copy_order(self, OrderTable table, i64 source, i64 target) noexcept nogil
    cpdef str name(self, i64 slot)
