"""The bytes of a log: from a file, a pipe or an archive, and as often as they are needed."""

import os
import shutil
import stat
import sys
import tempfile
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager

from cda_check.model import CheckError, InputError
from cda_check.model.errors import is_out_of_memory
from cda_check.sources import archives
from cda_check.sources.archives import Stream


class Source:
    """The bytes of one file, pipe or archive, which can be read any number of times."""

    def __init__(self, path: str, name: str, cleanup: ExitStack) -> None:
        self.name = name
        self.path = path
        self.cleanup = cleanup
        self.compression: str | None = None
        with self._failures():
            if path == "-":
                if sys.stdin is None:
                    raise InputError(name, "it is closed; pipe the log in, or give its path")
                self._spool(sys.stdin.buffer)
            elif not stat.S_ISREG(os.stat(path).st_mode):
                with open(path, "rb") as pipe:
                    self._spool(pipe)
        self.compression = archives.kind_of(self.start())

    def start(self, size: int = 512) -> bytes:
        """Returns the first bytes, uncompressed."""
        with self.open() as stream:
            return bytes(stream.read(size))

    def unpacked(self) -> str:
        """Returns the path of the uncompressed bytes, copied out if need be, for a format that needs to seek."""
        if self.compression:
            with self.open() as stream:
                self._spool(stream)
            self.compression = None
        return self.path

    @contextmanager
    def open(self) -> Iterator[Stream]:
        """Opens a stream of the uncompressed bytes. A failure to read it becomes an `InputError`."""
        with self._failures(), open(self.path, "rb") as file, ExitStack() as layers:
            self.file = file
            yield layers.enter_context(archives.unpack(self.compression, file, self.name)) if self.compression else file

    def progress(self) -> float:
        """Returns how much of the file the latest stream has read, from 0 to 1."""
        return 1.0 if self.file.closed else self.file.tell() / max(1, os.fstat(self.file.fileno()).st_size)

    def _spool(self, stream: Stream) -> None:
        """Copies the stream to a temporary file, which becomes `path`.

        A pipe can be read only once, and a diagnosis reads twice.
        """
        self.path = os.path.join(self.cleanup.enter_context(tempfile.TemporaryDirectory()), "log")
        with open(self.path, "wb") as copy:
            shutil.copyfileobj(stream, copy, 1 << 20)

    @contextmanager
    def _failures(self) -> Iterator[None]:
        try:
            yield
        except Exception as error:  # each decompressor has its own exceptions
            if isinstance(error, CheckError) or is_out_of_memory(error):
                raise
            if self.compression:
                cause = archives.why_unreadable(self.compression, error)
            elif isinstance(error, OSError):
                cause = f"cannot be read: {error.strerror or error}; check the path and its permissions"
            else:
                raise
            raise InputError(self.name, cause) from error
