"""The compiled twin of aborts.py."""

from libc.signal cimport SIGABRT, signal
from libc.stdio cimport fputs, remove, stderr

cdef extern from "<stdlib.h>" nogil:
    void _Exit(int code)

cdef enum:
    MAX_FILES = 8

cdef object kept  # the bytes that these point into
cdef const char* last_words
cdef const char* files[MAX_FILES]
cdef int file_count, exit_code


def exit_on_abort(bytes message, int code, list doomed):
    global kept, last_words, exit_code, file_count
    kept, last_words, exit_code = (message, list(doomed)), message, code
    file_count = min(len(doomed), MAX_FILES)
    for at in range(file_count):
        files[at] = doomed[at]
    signal(SIGABRT, leave)


cdef void leave(int number) noexcept nogil:
    cdef int at
    for at in range(file_count):
        remove(files[at])
    fputs(last_words, stderr)
    _Exit(exit_code)
