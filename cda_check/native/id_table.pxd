include "generated/native.id_table.pxi"


@cython.final
cdef class IdTable:
    cdef BucketRecord[::1] buckets
    cdef TextBlockRecord[::1] labels
    cdef i32[::1] vacant
    cdef Texts texts
    cdef readonly i64 room, used
    cdef bint is_large, is_new, has_text
    cdef i64 mask, vacancies, spread

    cdef void expect(self, i64 symbol, i64 key) noexcept nogil
    @cython.locals(bucket=i64)
    cdef i64 guess(self, i64 symbol, i64 key) noexcept nogil
    cpdef i64 find(self, i64 symbol, Ids ids, i64 row) noexcept nogil
    cdef i64 find_number(self, i64 symbol, i64 key) noexcept nogil
    cdef i64 add_number(self, i64 symbol, i64 key) except -1 nogil
    cpdef i64 find_or_add(self, i64 symbol, Ids ids, i64 row) except -1 nogil
    cdef void remove(self, i64 symbol, i64 key, i64 slot) noexcept nogil
    cpdef str name(self, i64 key, i64 slot)
    cdef inline i64 _home(self, i64 key, i64 symbol) noexcept nogil
    cdef inline i64 _probe(self, i64 symbol, Ids ids, i64 row) noexcept nogil
    cdef inline i64 _probe_number(self, i64 symbol, i64 key) noexcept nogil
    cdef inline i64 _free_slot(self) noexcept nogil
    cdef bint _has_text(self, i64 slot, Ids ids, i64 row) noexcept nogil
    cdef inline i64 _claim(self, Ids ids, i64 row) except -1 nogil
    cdef inline void _fill(self, i64 bucket, BucketRecord entry) noexcept nogil
    cdef int _grow(self) except -1 with gil
