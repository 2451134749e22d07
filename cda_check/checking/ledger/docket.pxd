include "generated/checking.ledger.docket.pxi"

cdef i64 SYMBOL_PATIENCE, PATIENCE, HOPELESS


@cython.final
cdef class Docket:
    cdef readonly Schedule schedule
    cdef readonly Market market
    cdef readonly Digest digest
    cdef readonly IdTable digests
    cdef readonly FiledFindings filed
    cdef readonly Steps steps
    cdef JudgedInstructions instructions
    cdef readonly SymbolCases cases
    cdef readonly i64 symbols, agreed, count, wrong_matchings, position, place, time, fraction
    cdef readonly TimeSpan span
    cdef readonly bint is_abandoned

    cdef void blame_row(self) noexcept nogil
    cpdef void blame(self, i64 position, i64 place, i64 time, i64 fraction) noexcept nogil
    cdef void agree(self) noexcept nogil
    cdef void remember(self, i64 order, i64 first_trade) noexcept nogil
    cpdef i64 same_instruction(self) noexcept nogil
    cdef bint is_sure(self, i64 finding) noexcept nogil
    cpdef void describe(self, i64 breach) noexcept nogil
    cpdef void describe_terms(self, i64 quantity, i64 price) noexcept nogil
    @cython.locals(symbol=i64)
    cpdef i64 file(self, i64 breach) except -1 nogil
    cdef bint count_wrong(self, i64 finding) except -1 nogil
    @cython.locals(share=double, step=i64)
    cdef i64 _step(self) noexcept nogil
    cdef int _abandon(self, i64 symbol) except -1 nogil
