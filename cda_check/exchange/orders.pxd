cimport cython
from cda_check.native.id_column cimport Ids
from cda_check.native cimport machine
from cda_check.native.id_table cimport IdTable
from cda_check.native.machine cimport i32, i64
from cda_check.native.pages cimport Pages, i8, locate

cdef i64 INCOMING, RESTING, UNSEEN, VACANT

cdef struct OrderRecord:
    i64 key, price, open, due, entered_at, stamp
    i32 symbol, pins
    i8 state, side, type, listed_type, time_in_force, is_hidden, is_day, self_trade

cdef struct TermsRecord:
    i64 reserve, display, stop_price, arrival, traded, left_at, minimum, amount, expires, expires_fraction
    i32 owner, finding

@cython.final
cdef class TermsTable(Pages):
    cdef TermsRecord[::1] layout

    cdef inline TermsRecord* at(self, i64 slot) noexcept nogil:
        return <TermsRecord*>locate(self, slot & self.mask, sizeof(TermsRecord))

@cython.final
cdef class OrderTable(Pages):
    cdef OrderRecord[::1] layout
    cdef readonly IdTable ids
    cdef readonly TermsTable terms

    cdef inline OrderRecord* at(self, i64 slot) noexcept nogil:
        return <OrderRecord*>locate(self, slot, sizeof(OrderRecord))

    cdef i64 warm(self, i64 symbol, i64 key) noexcept nogil
    cpdef i64 find_or_add(self, i64 symbol, Ids ids, i64 row) except -1 nogil
    cpdef bint is_live(self, i64 slot) noexcept nogil
    cpdef void retire(self, i64 slot) noexcept nogil
    cdef void copy(self, i64 source, i64 target) noexcept nogil
    cpdef str name(self, i64 slot)
