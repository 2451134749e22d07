cimport cython
from cda_check.model.batches cimport OrderBatch
from cda_check.preprocess.deletes cimport Deletes
from cda_check.preprocess.entry cimport Entry
from cda_check.preprocess.listener cimport Listener
from cda_check.preprocess.market cimport Market
from cda_check.preprocess.updates cimport Updates
from cda_check.tables cimport machine
from cda_check.tables.loop cimport Loop
from cda_check.tables.machine cimport i64
from cda_check.tables.orders cimport OrderTable

cdef i64 AUCTION, CANCEL_ALL, DELETE, LOOK_AHEAD, NONE, SELL, UPDATE

@cython.final
cdef class Exchange(Loop):
    cdef Listener listener
    cdef readonly Market market
    cdef OrderTable orders
    cdef readonly Entry entry
    cdef Updates updates
    cdef readonly Deletes deletes
    cdef readonly object renames, ranks
    cdef i64 time, fraction, day
    cdef readonly i64 instructions
    cdef OrderBatch rows
    cdef bint to_the_end

    cpdef int loop(self) except -1 nogil
    cdef inline void _look_ahead(self, i64 near, i64 far) noexcept nogil
    cdef inline int _begin(self, i64 row) except -1 nogil
    cdef int _keep_time(self, i64 row) except -1 nogil
    cdef inline int _carry_out(self, i64 row) except -1 nogil
