"""The bytes of a log: from a file, a pipe or an archive, and as often as they are needed."""

import errno
import math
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

CHUNK = 1 << 20
# An archive is unpacked to disk as far as the greater of these: a size, and a multiple of its own size.
MAX_UNPACKED_SIZE, MAX_UNPACKED_RATIO = 64 << 20, 50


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
            most = max(MAX_UNPACKED_SIZE, MAX_UNPACKED_RATIO * os.path.getsize(self.path))
            limit = f"{MAX_UNPACKED_SIZE >> 20} MiB and {MAX_UNPACKED_RATIO} times its own size"
            with self.open() as stream:
                if not self._spool(stream, most):
                    raise InputError(self.name, f"it unpacks to more than {limit}, the limit; unpack it yourself")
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

    def _spool(self, stream: Stream, most: float = math.inf) -> bool:
        """Copies the stream to a temporary file, which becomes `path`. Returns False once it has over `most` bytes.

        A pipe can be read only once, and a diagnosis reads twice. An endless one must not fill the disk.
        """
        with self._no_room():
            folder = self.cleanup.enter_context(tempfile.TemporaryDirectory())
            path, room, size = os.path.join(folder, "log"), shutil.disk_usage(folder).free // 2 or math.inf, 0
            copy = self.cleanup.enter_context(open(path, "wb", buffering=0))  # noqa: SIM115
        while chunk := memoryview(stream.read(CHUNK)):
            if not size and chunk == bytes(CHUNK):
                raise InputError(self.name, "it begins with a MiB of zero bytes, so it is no log; check the path")
            if (size := size + len(chunk)) > most:
                return False
            with self._no_room():
                if size > room:
                    raise OSError(errno.ENOSPC, "it would take over half of the free space, the limit")
                while chunk:
                    chunk = chunk[copy.write(chunk) :]
        copy.close()
        self.path = path
        return True

    @contextmanager
    def _no_room(self) -> Iterator[None]:
        try:
            yield
        except OSError as error:
            cause = f"cannot be copied to a temporary file: {error.strerror or error}"
            raise InputError(self.name, f"{cause}; give it as a plain file, or set TMPDIR to a larger disk") from error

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
