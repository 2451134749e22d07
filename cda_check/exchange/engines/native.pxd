cimport cython
from cda_check.exchange.engines.port cimport Port
from cda_check.native cimport machine
from cda_check.exchange.engines.ladder cimport Ladders
from cda_check.native.machine cimport i32, i64

cdef i64 BID, BOUND, MAX_BOOKS, MAX_ORDERS
cdef str BAD_ID, BAD_PRICE, BAD_QUANTITY, BAD_SIDE, NOT_RESTING

cdef struct LevelRecord:
    i64 price
    i32 first, last

cdef struct ResidentRecord:
    i64 quantity, level
    i32 ahead, behind

@cython.final
cdef class NativeEngine(Port):
    cdef Ladders ladders
    cdef LevelRecord[::1] levels
    cdef ResidentRecord[::1] residents
    cdef i64 level_room, room

    cpdef int submit(self, i64 book, i64 side, i64 order, i64 price, i64 quantity) except -1 nogil
    cpdef int rest(self, i64 book, i64 side, i64 order, i64 price, i64 quantity) except -1 nogil
    cpdef int delete(self, i64 order) except -1 nogil
    cpdef int reduce(self, i64 order, i64 quantity) except -1 nogil
    cpdef i64 best(self, i64 book, i64 side) except -1 nogil
    cpdef i64 behind(self, i64 order) except -1 nogil
    cpdef i64 quantity(self, i64 order) except? -1 nogil
    cpdef int set_auction(self, i64 book, bint collecting) except -1 nogil
    cpdef void expect(self, i64 book, i64 side, i64 price) noexcept nogil
    cpdef void warm(self, i64 book, i64 side, i64 order, i64 price) noexcept nogil
    cdef inline int _place(self, i64 book, i64 side, i64 order, i64 price, i64 quantity) except -1 nogil
    cdef inline i64 _level_of(self, i64 order) noexcept nogil
    cdef inline int _admit(self, i64 book, i64 side, i64 order, i64 price, i64 quantity) except -1 nogil
    cdef inline int _require_side(self, i64 book, i64 side) except -1 nogil
    cdef inline int _require_resting(self, i64 order) except -1 nogil
    cdef int _refuse(self, str limit) except -1 with gil
    cdef int _grow(self, i64 order) except -1 with gil
