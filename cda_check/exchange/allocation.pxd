include "generated/exchange.allocation.pxi"


@cython.final
cdef class Allocator:
    cdef Market market
    cdef Standings standings
    cdef Grants grants
    cdef PriorityQueues served
    cdef i64 count, level, left

    @cython.locals(level=i64)
    cdef i64 on_offer(self, i64 first) noexcept nogil
    cdef bint is_shared(self, i64 first, i64 quantity) noexcept nogil
    @cython.locals(level=i64)
    cdef i64 first_of(self, i64 first, i64 owner) noexcept nogil
    @cython.locals(begun=i64, steps=i64, slot=i64, at=i64)
    cdef int share(self, i64 first, i64 quantity, i64 broker) except -1 nogil
    @cython.locals(slot=i64, at=i64)
    cdef list contenders(self, i64 level, i64 incoming, object quantity, i64 own)
    cdef i64 pop(self) noexcept nogil
    cdef i64 share_of(self, i64 slot) noexcept nogil
    @cython.locals(top=i64, part=i64)
    cdef int _run(self, i64 step, i64 first, i64 broker) except -1 nogil
    @cython.locals(quantity=i64, part=i64, at=i64)
    cdef int _to_makers(self, i64 top) except -1 nogil
    cdef int _to_group(self, Groups groups, i64 key, i64 most, i64 step) except -1 nogil
    cdef int _in_turn(self, i64 slot, i64 most, i64 step) except -1 nogil
    @cython.locals(quantity=i64, carries=i64, rest=i64, slot=i64, shown=i64, part=i64)
    cdef int _pro_rata(self) except -1 nogil
    @cython.locals(slot=i64)
    cdef int _level_up(self) except -1 nogil
    @cython.locals(quantity=i64)
    cdef i64 _grant(self, i64 slot, i64 most, i64 step) except -1 nogil
    cdef inline i64 _whole_lots(self, i64 quantity) noexcept nogil
    cdef i64 _of_huge(self, i64 quantity, i64 shown, i64 carries, i64 rest) except -1 with gil
