include "generated/exchange.renames.pxi"


@cython.final
cdef class Aliases(Pages):
    cdef inline AliasRecord* at(self, i64 slot) noexcept nogil:
        return <AliasRecord*>locate(self, slot, sizeof(AliasRecord))

cdef class Renames(Relay):
    cdef Aliases aliases

    cdef int swap(self, i64 old, i64 new) except -1 nogil
    cdef i64 handle(self, i64 slot) noexcept nogil
    cdef i64 slot(self, i64 handle) noexcept nogil
