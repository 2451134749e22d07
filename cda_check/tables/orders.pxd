cimport cython
from cda_check.model.batches cimport Ids
from cda_check.tables cimport machine
from cda_check.tables.machine cimport i32, i64
from cda_check.tables.texts cimport Texts

cdef i64 INCOMING, RESTING, UNSEEN, VACANT

cdef struct OrderRecord:
    i64 key, price, open, hidden, due
    i32 symbol, pins, state, side, type, time_in_force
    i64 line, left, time, fraction, traded, display, stop_price, arrival
    i32 owner, finding
    i64 text, text_size

cdef struct BucketRecord:
    i64 key
    i32 symbol, order

@cython.final
cdef class OrderTable:
    cdef readonly object records
    cdef OrderRecord[::1] at
    cdef BucketRecord[::1] buckets
    cdef Texts texts
    cdef readonly i64 room, used
    cdef bint is_large
    cdef i64 mask, vacant

    cdef void expect(self, i64 symbol, Ids ids, i64 row) noexcept nogil
    @cython.locals(bucket=i64, order=i64)
    cdef i64 warm(self, i64 symbol, Ids ids, i64 row) noexcept nogil
    cpdef i64 find(self, i64 symbol, Ids ids, i64 row) noexcept nogil
    cpdef i64 find_or_add(self, i64 symbol, Ids ids, i64 row) except -1 nogil
    cpdef bint is_live(self, i64 order) noexcept nogil
    cpdef void retire(self, i64 order) noexcept nogil
    cpdef str name(self, i64 order)
    cdef inline i64 _home(self, i64 key, i64 symbol) noexcept nogil
    cdef inline i64 _probe(self, i64 symbol, Ids ids, i64 row) noexcept nogil
    cdef bint _same_text(self, i64 order, Ids ids, i64 row) noexcept nogil
    cdef inline i64 _add(self, i64 symbol, Ids ids, i64 row) except -1 nogil
    cdef inline void _unlist(self, i64 order) noexcept nogil
    cdef int _grow(self) except -1 with gil
