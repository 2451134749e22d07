include "generated/checking.ledger.likeness.pxi"

cdef i64 TRAIT_BITS


@cython.final
cdef class Likenesses:
    cdef Attribution attribution
    cdef Shares shares
    cdef Market market
    cdef OrderTable orders
    cdef Docket docket
    cdef readonly IdTable numbers
    cdef readonly AlikeGroups groups
    cdef ChoiceCounts choices

    cdef int right(self) except -1 nogil
    cdef int finding(self, i64 finding) except -1 nogil
    @cython.locals(shared=i64)
    cdef int follower(self, i64 finding) except -1 nogil
    @cython.locals(owner=i64)
    cdef i64 _likeness(self, i64 breach) except -1 nogil
    @cython.locals(left=i64, slot=i64)
    cdef bint _is_in_turn(self) except -1 nogil
    cdef bint _has_victim_at(self, i64 price) noexcept nogil
    @cython.locals(is_newest=bint, traits=i64)
    cdef i64 _standing(self, i64 slot) except -1 nogil
    @cython.locals(traits=i64)
    cdef int _count_wrong(self, i64 breach, i64 likeness, bint is_finding) except -1 nogil
    @cython.locals(key=i64, number=i64)
    cdef int _count(self, i64 breach, i64 traits, i64 owner, bint is_finding) except -1 nogil
