"""A file as it was at one moment. What is appended later is not seen, and any other change is an error."""

import io
import os
import threading
import time
import zlib
from typing import Any, BinaryIO

from cda_check.model import InputError

# Growth is told from rewriting by a checksum of this many stretches. One of every byte would slow each clean run.
STRETCHES, STRETCH_SIZE = 32, 16 << 10
APPEND_SECONDS = 0.2  # an append changes a file's time just before its size
BUFFER_SIZE = 1 << 16
# Further streams open their file for each read, so that any number of FIX sessions can be merged.
_kept_open = threading.Semaphore(16)


class Snapshot:
    """The first `size` bytes of the file that `path` led to when the snapshot was taken."""

    def __init__(self, path: str, name: str) -> None:
        """Notes the file's identity and size, and reads nothing, so that several can be taken at one moment."""
        self.path = path
        self.name = name
        self.first = self.latest = os.stat(path)  # the latest status under which the bytes were found unchanged
        self.size = self.first.st_size  # lower it to leave out the file's end
        self.may_grow = True
        self.checksum: int | None = None  # from the first reading on

    def open(self) -> BinaryIO:
        """Opens a stream of the bytes, which can seek."""
        self.require_unchanged()
        return io.BufferedReader(_Reader(self), BUFFER_SIZE)

    def require_unchanged(self, trusts_times: bool = True) -> None:
        """Raises unless the path still leads to the same bytes. A file's times are too coarse to show every change."""
        try:
            now = os.stat(self.path)
            if not os.path.samestat(now, self.first):
                raise self.changed("replaced")
            if now.st_size < self.latest.st_size:
                raise self.changed("cut")
            if trusts_times and self.checksum is not None and _stamp(now) == _stamp(self.latest):
                return
            checksum = self._checksum()
            if self.checksum not in (None, checksum) or self._may_be_rewritten(now):
                raise self.changed("rewritten")
        except FileNotFoundError:
            raise self.changed("moved or removed") from None
        self.checksum, self.latest = checksum, now

    def changed(self, how: str) -> InputError:
        return InputError(self.name, f"the file was {how} during the run; run again, or check a copy")

    def _checksum(self) -> int:
        """Returns a checksum of stretches that are spread from end to end, and so cover all of a small file."""
        size, checksum = self.first.st_size, 0
        count = min(STRETCHES, -(-size // STRETCH_SIZE))
        with open(self.path, "rb") as file:
            for number in range(count):
                file.seek(number * (size - STRETCH_SIZE) // max(1, count - 1))
                checksum = zlib.crc32(file.read(min(size, STRETCH_SIZE)), checksum)
        return checksum

    def _may_be_rewritten(self, now: os.stat_result) -> bool:
        """Returns whether there was a write that was no append, and that the checksum could miss."""
        if now.st_size > self.latest.st_size:
            return not self.may_grow
        if now.st_mtime_ns == self.latest.st_mtime_ns or self.first.st_size <= STRETCHES * STRETCH_SIZE:
            return False
        time.sleep(APPEND_SECONDS)
        return os.path.getsize(self.path) <= now.st_size


def _stamp(status: os.stat_result) -> tuple[int, int, int]:
    return status.st_size, status.st_mtime_ns, status.st_ctime_ns


class _Reader(io.RawIOBase):
    """One pass over a snapshot."""

    def __init__(self, snapshot: Snapshot) -> None:
        self.snapshot = snapshot
        self.position = 0
        self.file: io.FileIO | None = None

    def readable(self) -> bool:
        return True

    def seekable(self) -> bool:
        return True

    def tell(self) -> int:
        return self.position

    def seek(self, offset: int, whence: int = os.SEEK_SET) -> int:
        if (position := offset + (0, self.position, self.snapshot.size)[whence]) < 0:
            raise OSError("a seek to before the start of the file")
        self.position = position
        return position

    def readinto(self, buffer: Any) -> int:
        wanted = memoryview(buffer).cast("B")[: max(0, self.snapshot.size - self.position)]
        if not wanted:
            self.snapshot.require_unchanged()
            return 0
        file = self.file or io.FileIO(self.snapshot.path)
        try:
            if self.file is None and _kept_open.acquire(blocking=False):
                self.file = file
            file.seek(self.position)
            if not (size := file.readinto(wanted)):
                raise self.snapshot.changed("cut")
        finally:
            if self.file is None:
                file.close()
        self.position += size
        return size

    def close(self) -> None:
        if self.file and not self.file.closed:
            self.file.close()
            _kept_open.release()
        super().close()
