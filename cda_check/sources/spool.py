"""Copies what can be read only once, such as a pipe, to a temporary file, since a diagnosis reads twice."""

import errno
import io
import math
import os
import select
import shutil
from collections.abc import Iterator, Sequence
from contextlib import ExitStack

from cda_check.model import InputError
from cda_check.sources import scratch
from cda_check.sources.archives import Stream

CHUNK = 1 << 20


class Copy:
    """A temporary file that is being filled. An endless stream must not fill the disk."""

    def __init__(self, name: str, cleanup: ExitStack) -> None:
        self.name = name
        self.size = 0
        self.is_all_zeros = True
        with scratch.writing(f"a copy of {name}"):
            self.folder = cleanup.enter_context(scratch.Folder())
            self.path = os.path.join(self.folder, "log")
            self.room = shutil.disk_usage(self.folder).free // 2 or math.inf
            self.file = cleanup.enter_context(io.FileIO(self.path, "w"))

    def add(self, chunk: bytes, beside: int = 0) -> None:
        """Appends a chunk. `beside` is the size of the other copies that are being filled, which share the room."""
        self.size += len(chunk)
        self.is_all_zeros = self.is_all_zeros and not chunk.strip(b"\0")
        if self.is_all_zeros and self.size >= CHUNK:
            raise InputError(self.name, "it begins with a MiB of zero bytes, so it is no log; check the path")
        with scratch.writing(f"a copy of {self.name}"):
            if self.size + beside > self.room:
                raise OSError(errno.ENOSPC, "it would take over half of the free space, the limit")
            rest = memoryview(chunk)
            while rest:
                rest = rest[self.file.write(rest) :]

    def start(self, size: int) -> bytes:
        with open(self.path, "rb") as file:
            return file.read(size)

    def lines(self) -> int:
        """Counts the line ends so far."""
        with open(self.path, "rb") as file:
            return sum(chunk.count(b"\n") for chunk in iter(lambda: file.read(CHUNK), b""))


def open_pipe(path: str, is_alone: bool) -> Stream:
    """Opens a pipe or a device. Among others it does not wait for its writer, who may be waiting at one of them."""
    flags = 0 if is_alone or not hasattr(select, "poll") else os.O_NONBLOCK
    return open(path, "rb", buffering=0, opener=lambda path, usual: os.open(path, usual | flags))


def ready(streams: Sequence[Stream], is_alone: bool) -> Iterator[int]:
    """Waits until some of the streams have bytes or have ended, and yields their indices."""
    if is_alone or not hasattr(select, "poll"):
        yield 0
        return
    poll = select.poll()
    for stream in streams:
        poll.register(stream, select.POLLIN)
    found = dict(poll.poll())
    yield from (at for at, stream in enumerate(streams) if stream.fileno() in found)
