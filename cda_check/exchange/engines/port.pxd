from cda_check.native.machine cimport i64

cdef struct TakeRecord:
    i64 order, quantity

cdef class Port:
    cdef TakeRecord[::1] takes
    cdef i64 taken, take_room

    cdef int submit(self, i64 book, i64 side, i64 order, i64 price, i64 quantity) except -1 nogil
    cdef int rest(self, i64 book, i64 side, i64 order, i64 price, i64 quantity) except -1 nogil
    cdef int delete(self, i64 order) except -1 nogil
    cdef int reduce(self, i64 order, i64 quantity) except -1 nogil
    cdef i64 best(self, i64 book, i64 side) except -1 nogil
    cdef i64 behind(self, i64 order) except -1 nogil
    cdef i64 quantity(self, i64 order) except? -1 nogil
    cdef int set_auction(self, i64 book, bint collecting) except -1 nogil
    cdef void expect(self, i64 book, i64 side, i64 price) noexcept nogil
    cdef void warm(self, i64 book, i64 side, i64 order, i64 price) noexcept nogil
    cdef int take(self, i64 order, i64 quantity) except -1 nogil
    cdef int _grow_takes(self) except -1 with gil

cdef class Bridge(Port):
    cdef object engine

    cdef int submit(self, i64 book, i64 side, i64 order, i64 price, i64 quantity) except -1 with gil
    cdef int rest(self, i64 book, i64 side, i64 order, i64 price, i64 quantity) except -1 with gil
    cdef int delete(self, i64 order) except -1 with gil
    cdef int reduce(self, i64 order, i64 quantity) except -1 with gil
    cdef i64 best(self, i64 book, i64 side) except -1 with gil
    cdef i64 behind(self, i64 order) except -1 with gil
    cdef i64 quantity(self, i64 order) except? -1 with gil
    cdef int set_auction(self, i64 book, bint collecting) except -1 with gil
