"""The bytes of a log: from a file, a pipe or an archive, and the same ones as often as they are needed."""

import io
import os
import stat
import sys
from collections.abc import Iterator, Sequence
from contextlib import ExitStack, contextmanager, nullcontext, suppress

from cda_check.model import CheckError, InputError
from cda_check.model.errors import TOO_MANY_FILES, is_out_of_files, is_out_of_memory
from cda_check.sources import archives, growing, spool
from cda_check.sources.archives import Stream
from cda_check.sources.encodings import encoding_of
from cda_check.sources.signatures import is_dbn, is_itch
from cda_check.sources.snapshot import Snapshot
from cda_check.sources.spool import CHUNK, Copy

# An archive is unpacked to disk as far as the greater of these: a size, and a multiple of its own size.
MAX_UNPACKED_SIZE, MAX_UNPACKED_RATIO = 64 << 20, 50
UNENDED = "has no line end, so the file may be cut short"


class Source:
    """The bytes of one file, pipe or archive, which can be read any number of times once `fix` has fixed them."""

    snapshot: Snapshot  # what is read: the file itself, or a temporary copy

    def __init__(self, path: str, name: str, cleanup: ExitStack) -> None:
        self.name = name
        self.path = path
        self.cleanup = cleanup
        self.compression: str | None = None
        self.stored: Snapshot | None = None  # the file as it was given, unless it is a pipe
        self.unended_line = 0  # the last line, once a pass has found that it has no line end and may be cut
        # For a file that is still being written:
        self.length: int | None = None  # of its whole lines, uncompressed. No pass reads further
        self.is_cut = False  # something follows those lines
        self.may_stop_in_a_row = False  # of several lines
        self.open_line = 0  # the first line of a last record that is not whole yet, once a pass has found one
        # For one that is followed, each pass goes on from the last:
        self.is_followed = False
        self.bookmark: tuple[int, int] | None = None  # the offset and the line that it came to

    def start(self, size: int = 512) -> bytes:
        """Returns the first bytes, uncompressed."""
        with self.open() as stream:
            return bytes(stream.read(size))

    def unpacked(self) -> str:
        """Returns the path of the uncompressed bytes, copied out if need be, for a format that is read from its end."""
        if self.compression:
            most = max(MAX_UNPACKED_SIZE, MAX_UNPACKED_RATIO * self.snapshot.size)
            limit = f"{MAX_UNPACKED_SIZE >> 20} MiB and {MAX_UNPACKED_RATIO} times its own size"
            copy = Copy(self.name, self.cleanup)
            with self.open() as stream:
                while chunk := stream.read(CHUNK):
                    if copy.size + len(chunk) > most:
                        raise InputError(self.name, f"it unpacks to more than {limit}, the limit; unpack it yourself")
                    copy.add(chunk)
            self._adopt(copy)
        self.snapshot.may_grow = False
        return self.snapshot.path

    def cut_at_last_line_end(self, encoding: str | None = None) -> bool:
        """Leaves a last line that has no end out of every later pass over a text, and returns whether there was one.

        An archive may stop in the middle of its stream, and then counts as having such a line.
        """
        if self.length is not None:
            return False
        start, self.may_stop_in_a_row = self.start_so_far(), True
        is_binary = is_dbn(start) or is_itch(start)
        ends = growing.AnyEnd() if is_binary else growing.LineEnds(encoding_of(start, encoding), start)
        with self._failures(self.compression), self.snapshot.open() as file:
            if self.compression:
                unpacking = growing.Unpacking(self.compression, file, self.name)
                self.length, size = ends.in_chunks(unpacking.chunks())
                self.is_cut = self.length < size or unpacking.is_unfinished
            else:
                self.length = ends.in_file(file, self.snapshot.size)
                self.is_cut = self.length < self.snapshot.size
        return self.is_cut

    def can_be_followed(self, encoding: str | None) -> bool:
        """Returns whether a pass can begin in the middle: it is a binary feed or UTF-8 lines, and is not compressed."""
        start = self.start_so_far(1 << 16)
        is_lines = encoding_of(start, encoding) == "utf-8" and (b"\n" in start or not start)
        return not self.compression and (is_lines or is_dbn(start) or is_itch(start))

    def follow(self, is_followed: bool) -> None:
        """Makes each pass go on from the one before, or else start afresh again."""
        self.is_followed, self.bookmark = is_followed, None

    def has_grown(self) -> bool:
        return os.path.getsize(self.path) > self.snapshot.size

    def grow(self, may_grow: bool = True) -> None:
        """Takes in what has been appended, if it may. A line counts once it has its LF, which may yet follow a CR."""
        self.snapshot.size = os.path.getsize(self.path) if may_grow else self.snapshot.size
        with self._failures(), self.snapshot.open() as file:
            start = file.read(512)
            ends = growing.AnyEnd() if is_dbn(start) or is_itch(start) else growing.LineEnds("utf-8", start, "\n")
            self.length = ends.in_file(file, self.snapshot.size)

    def start_so_far(self, size: int = 512) -> bytes:
        """Does as `start`, for an archive that may not be finished too."""
        if not self.compression:
            return self.start(size)
        found = bytearray()
        with self._failures(self.compression), self.snapshot.open() as file:
            for chunk in growing.Unpacking(self.compression, file, self.name).chunks():
                found += chunk
                if len(found) >= size:
                    break
        return bytes(found[:size])

    def is_in_progress(self) -> bool:
        return self.length is not None

    @contextmanager
    def open(self, offset: int = 0) -> Iterator[Stream]:
        """Opens a stream of the uncompressed bytes, from a bookmark's offset. A failure becomes an `InputError`."""
        with self._failures(self.compression), self.snapshot.open() as file, ExitStack() as layers:
            stream = self.file = file
            file.seek(offset)
            if self.compression:
                stream = layers.enter_context(archives.unpack(self.compression, file, self.name))
            yield stream if self.length is None else io.BufferedReader(growing.Head(stream, self.length - offset))

    def progress(self) -> float:
        """Returns how much of the file the latest stream has read, from 0 to 1."""
        return 1.0 if self.file.closed else self.file.tell() / max(1, self.snapshot.size)

    def require_unchanged(self) -> None:
        """Raises if the file has done anything but grow since it was fixed."""
        if self.stored:
            with self._failures():
                self.stored.require_unchanged(trusts_times=False)

    def _on_leaving(self, kind: object, error: BaseException | None, traceback: object) -> None:
        """Ends a run. A changed file is the true cause of any error in it, and a cut line may be."""
        if error is None or (isinstance(error, Exception) and not is_out_of_memory(error)):
            self.require_unchanged()
        if isinstance(error, InputError) and (error.file, error.line) == (self.name, self.unended_line):
            error.add(f"This last line {UNENDED}")

    def _adopt(self, copy: Copy) -> None:
        copy.file.close()
        self.snapshot, self.compression = Snapshot(copy.path, f"the temporary copy of {self.name}"), None

    def _open_pipe(self, is_alone: bool, pipes: ExitStack) -> Stream:
        if self.path != "-":
            with self._failures():
                return pipes.enter_context(spool.open_pipe(self.path, is_alone))
        if sys.stdin is None:
            raise InputError(self.name, "it is closed; pipe the log in, or give its path")
        return sys.stdin.buffer

    @contextmanager
    def _failures(self, compression: str | None = None) -> Iterator[None]:
        try:
            yield
        except Exception as error:  # each decompressor has its own exceptions
            if isinstance(error, CheckError) or is_out_of_memory(error):
                raise
            if is_out_of_files(error):
                raise CheckError(TOO_MANY_FILES) from error
            if compression:
                cause = archives.why_unreadable(compression, error)
            elif isinstance(error, OSError):
                cause = f"cannot be read: {error.strerror or error}; check the path and its permissions"
            else:
                raise
            raise InputError(self.name, cause) from error


def fix(sources: Sequence[Source]) -> None:
    """Fixes the bytes of all the sources of a run: reads the pipes to their ends, and then takes the files as they are.

    The files come last because the writer of a pipe may be writing them too, as `tee` does.
    """
    pipes = _pipes_among(sources)
    _spool(pipes)
    taken: dict[str, Snapshot] = {}
    for source in sources:
        if source not in pipes:
            with source._failures():
                source.stored = source.snapshot = taken.get(source.path) or Snapshot(source.path, source.name)
            taken[source.path] = source.snapshot
    for source in sources:
        source.compression = archives.kind_of(source.start())
        source.cleanup.push(source._on_leaving)


def _pipes_among(sources: Sequence[Source]) -> list[Source]:
    """Returns the sources that are not plain files. A missing file is refused, unless a pipe comes before it."""
    pipes: list[Source] = []
    seen: dict[tuple[int, int], Source] = {}
    for source in sources:
        status = None
        with source._failures(), suppress(OSError) if pipes or source.path == "-" else nullcontext():
            status = os.fstat(0) if source.path == "-" else os.stat(source.path)
        if source.path == "-" or (status and not stat.S_ISREG(status.st_mode)):
            pipes.append(source)
        if status and status.st_ino and stat.S_ISFIFO(status.st_mode):
            other = seen.setdefault((status.st_dev, status.st_ino), source)
            if other is not source:
                cause = f"is the same pipe as {other.name}, and a pipe can be read only once"
                raise InputError(source.name, f"{cause}; give each log its own, or give a log that has both once")
    return pipes


def _spool(sources: Sequence[Source]) -> None:
    """Copies pipes side by side, since one program may write them all, in any order."""
    is_alone = len(sources) == 1
    with ExitStack() as pipes:
        copies = [Copy(source.name, source.cleanup) for source in sources]
        unended = [(each, each._open_pipe(is_alone, pipes), copy) for each, copy in zip(sources, copies, strict=True)]
        while unended:
            for at in reversed(list(spool.ready([stream for _, stream, _ in unended], is_alone))):
                source, stream, copy = unended[at]
                with source._failures():
                    chunk = getattr(stream, "read1", stream.read)(CHUNK)  # what there is, with no wait for more
                if chunk:
                    copy.add(chunk, beside=sum(other.size for other in copies) - copy.size)
                elif chunk is not None:
                    source._adopt(copy)
                    del unended[at]
