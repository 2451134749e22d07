"""Copies logs that are still being written to temporary files, through rotations, so that each can be read again."""

import os
import re
import stat
import threading
from collections.abc import Callable, Sequence
from contextlib import ExitStack, suppress
from io import FileIO

from cda_check.model import InputError, counted
from cda_check.sources import archives
from cda_check.sources.files import NamedPath, name_of
from cda_check.sources.formats.fix_file import is_fix
from cda_check.sources.signatures import is_dbn, is_itch
from cda_check.sources.spool import CHUNK, Copy

POLL_SECONDS = 0.1
RECALL = 4096  # bytes at each end of what has been read, by which a file is known to be still the same


class FollowedLog:
    """One path or pipe. Its own thread copies what arrives, so that a pipe's writer never waits for the check."""

    def __init__(self, path: str, cleanup: ExitStack, say: Callable[[str], None]) -> None:
        self.path, self.name = path, name_of(path, "")
        self.cleanup = cleanup
        self.say = say
        self.parts = [Copy(self.name, cleanup)]  # a rotation begins another, unless the new file cannot stand alone
        self.lock = threading.Lock()  # for the parts
        self.file: FileIO | None = None
        self.offset = 0  # in that file
        self.head = self.tail = b""
        self.is_pipe = path == "-" or (os.path.exists(path) and not stat.S_ISREG(os.stat(path).st_mode))
        self.has_begun, self.is_stopped = threading.Event(), threading.Event()
        self.failure: Exception | None = None
        self.thread = threading.Thread(target=self._run, daemon=True)
        if os.path.isdir(path):
            raise InputError(path, "--follow takes a file or a pipe; run --in-progress on a folder from time to time")
        if not (self.is_pipe or os.path.exists(path)):
            say(f"{path} does not exist yet; waiting for it")
        cleanup.callback(self._close)
        self.thread.start()

    def sizes(self) -> list[int]:
        """Returns how many bytes each part has so far. Raises if the log can no longer be copied."""
        self.has_begun.wait()
        if self.failure:
            raise self.failure
        with self.lock:
            return [part.size for part in self.parts]

    def so_far(self) -> NamedPath:
        """Returns the copy, as a log to check."""
        with self.lock:
            *earlier, last = (part.path for part in self.parts)
        rotated = (NamedPath(path, f"{self.name} (rotated {number})") for number, path in enumerate(earlier, 1))
        return NamedPath(last, self.name, tuple(rotated))

    def has_ended(self) -> bool:
        """Returns whether it is a pipe that its writer has closed."""
        return not self.thread.is_alive()

    def stop(self) -> None:
        """Copies what has been written by now, and no more."""
        if self.is_pipe:
            self.thread.join(POLL_SECONDS)
        self._close()
        self.sizes()
        if not self.is_pipe and self.file is None:
            raise InputError(self.name, "it never came into being; check the path")

    def _close(self) -> None:
        with self.lock:
            self.is_stopped.set()
        if not self.is_pipe:  # a pipe's thread may wait for ever, but adds nothing more
            self.thread.join()

    def _run(self) -> None:
        try:
            self._copy_pipe() if self.is_pipe else self._copy_files()
        except OSError as error:
            cause = f"cannot be read: {error.strerror or error}; check the path and its permissions"
            self.failure = InputError(self.name, cause)
        except Exception as error:
            self.failure = error
        finally:
            self.has_begun.set()
            if self.file:
                self.file.close()

    def _copy_pipe(self) -> None:
        self.has_begun.set()
        self.file = FileIO(0, closefd=False) if self.path == "-" else FileIO(self.path)
        while (chunk := self.file.read(CHUNK)) != b"":
            with self.lock:
                if self.is_stopped.is_set():
                    return
                self.parts[-1].add(chunk or b"")
            if chunk is None:  # it was set not to block
                self.is_stopped.wait(POLL_SECONDS)

    def _copy_files(self) -> None:
        is_last = False
        while not is_last:
            is_last = self.has_begun.is_set() and self.is_stopped.wait(POLL_SECONDS)
            if self.file and self._continues(self.file):
                self._drain(self.file)
            with suppress(FileNotFoundError):  # between a rotation's two steps
                self._heed_rotation()
            self.has_begun.set()

    def _heed_rotation(self) -> None:
        """Turns to the file that the path now leads to, once that is another and has a line or a few bytes."""
        old, new = self.file, FileIO(self.path)
        is_same = old is not None and os.path.sameopenfile(old.fileno(), new.fileno())
        goes_on, start = self._continues(new), _read(new, 0, RECALL)
        if (is_same and goes_on) or not (goes_on or _shows_its_kind(start)):
            new.close()
            return
        if old and not goes_on:
            self._drain_cut_file() if is_same or not self._continues(old) else self._drain(old)
            self._rotate(start)
        if old:
            old.close()
        self.file = new
        self._drain(new)

    def _continues(self, file: FileIO) -> bool:
        """Returns whether the file has what has been read so far, as one that has only grown does."""
        tail = _read(file, self.offset - len(self.tail), len(self.tail))
        is_hole = bool(self.tail) and tail == bytes(len(self.tail))  # it was cut under a writer that does not append
        return is_hole or (tail == self.tail and _read(file, 0, len(self.head)) == self.head)

    def _drain(self, file: FileIO) -> None:
        end = os.fstat(file.fileno()).st_size
        while self.offset < end and (chunk := _read(file, self.offset, CHUNK)) and self._continues(file):
            with self.lock:
                self.parts[-1].add(chunk)
            self.offset += len(chunk)
            self.head += chunk[: RECALL - len(self.head)]
            self.tail = (self.tail + chunk[-RECALL:])[-RECALL:]

    def _drain_cut_file(self) -> None:
        """Takes the last rows of a file that was cut from the copy that the rotation has left beside it, if any."""
        folder, name = os.path.split(os.path.realpath(self.path))
        for other in sorted(os.listdir(folder)):
            path = os.path.join(folder, other)
            if other != name and other.startswith(name.partition(".")[0]) and os.path.isfile(path):
                with suppress(OSError), FileIO(path) as file:
                    if self._continues(file):
                        return self._drain(file)
        self.say(f"{self.name} was cut, and has no copy beside it; rows of its last {POLL_SECONDS} s may be lost")

    def _rotate(self, start: bytes) -> None:
        if _stands_alone(self.parts[-1].start(RECALL), start, self.tail):
            with self.lock:
                self.parts.append(Copy(self.name, self.cleanup))
            self.say(f"{self.name} was rotated; the old file is now called {self.so_far().earlier[-1].name}")
        else:
            where = counted(self.parts[-1].size, "byte") if is_itch(start) else f"line {self.parts[-1].lines():,}"
            self.say(f"{self.name} was rotated after {where}; reports count on from there")
        self.offset, self.head, self.tail = 0, b"", b""


def follow_all(paths: Sequence[str], cleanup: ExitStack, say: Callable[[str], None]) -> list[FollowedLog]:
    """Begins to copy each log."""
    with suppress(OSError):
        found = [os.fstat(0) if path == "-" else os.stat(path) for path in paths]
        if len(found) == 2 and os.path.samestat(*found) and (stat.S_ISFIFO(found[0].st_mode) or paths[1] == "-"):
            raise InputError(name_of(paths[1], ""), "is the order log's pipe too; give a log that has both once")
    return [FollowedLog(path, cleanup, say) for path in paths]


def _read(file: FileIO, offset: int, size: int) -> bytes:
    file.seek(offset)
    return file.read(size) or b""


def _shows_its_kind(start: bytes) -> bool:
    return bool(re.search(rb"[\r\n\0]", start)) or len(start) == RECALL


def _stands_alone(old: bytes, new: bytes, old_end: bytes) -> bool:
    """Returns whether a new file can be read by itself, given how it begins, and how the old one begins and ends."""
    old_line, new_line = (re.split(rb"[\r\n]", start)[0] for start in (old, new))
    if archives.kind_of(new) or is_dbn(new):
        return True
    if is_itch(old) or is_dbn(old) or is_fix(old_line):  # their books and sessions go on
        return False
    has_header, had_header = (not re.search(rb"\b\d+\b", line) for line in (new_line, old_line))
    names_its_cells = b"{" in new_line or new_line.count(b"=") > 1
    return new_line == old_line or (
        old_end.endswith((b"\n", b"\r")) and (names_its_cells or (has_header and had_header))
    )
