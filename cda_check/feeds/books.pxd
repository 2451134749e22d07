include "generated/feeds.books.pxi"

cdef i64 REMEMBERED


@cython.final
cdef class DisplayedBooks:
    cdef IdTable ids
    cdef Heaps heaps
    cdef readonly DisplayedOrders orders
    cdef DepartureRecord[::1] departures
    cdef i64[::1] passed
    cdef readonly i64[::1] skipped
    cdef readonly i64 skips

    cpdef i64 find(self, i64 book, i64 id) noexcept nogil
    cdef i64 warm(self, i64 book, i64 id) noexcept nogil
    cdef i64 add(
        self, i64 book, i64 id, i64 side, i64 price, i64 quantity, i64 place, i64 earliest, i64 latest
    ) except -1 nogil
    cpdef int move(self, i64 slot, i64 state) except -1 nogil
    cdef void remove(self, i64 slot, i64 place) noexcept nogil
    cdef i64 left_at(self, i64 book, i64 id) noexcept nogil
    cdef void clear(self, i64 book) noexcept nogil
    cpdef i64 best(self, i64 book, i64 side) noexcept nogil
    cpdef bint is_crossed(self, i64 book) noexcept nogil
    cdef bint would_cross(self, i64 book, i64 side, i64 price) noexcept nogil
    cpdef int lower(self, i64 book) except -1 nogil
    @cython.locals(passed=i64, is_sure=bint)
    cdef bint is_first(self, i64 book, i64 side, i64 price, i64 earliest, i64 latest, i64 own) except -1 nogil
    cdef inline int _put(self, i64 slot, i64 state) except -1 nogil
