"""The bytes of a log: from a file, a pipe or an archive, and as often as they are needed."""

from __future__ import annotations

import codecs
import importlib
import io
import os
import shutil
import stat
import sys
import tempfile
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager
from typing import Any

import pyarrow as pa

from cda_check.model.errors import CheckError, InputError

Stream = Any  # has read and readinto; the standard library's and Arrow's share no type

_BYTE_ORDER_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
    (codecs.BOM_UTF8, "utf-8"),
)
_MAGIC = {b"\x1f\x8b": "gzip", b"\x28\xb5\x2f\xfd": "zstd", b"\xfd7zXZ\0": "xz", b"PK\x03\x04": "zip"}
_MAGIC |= {b"BZh%d" % level: "bz2" for level in range(1, 10)} | {b"PK\x05\x06": "zip", b"P*M\x18": "zstd"}


class Source:
    def __init__(self, path: str, name: str, cleanup: ExitStack) -> None:
        self.name = name
        self.path = path
        self.cleanup = cleanup
        self.compression: str | None = None
        with self._failures():
            if path == "-":
                self._spool(sys.stdin.buffer)
            elif not stat.S_ISREG(os.stat(path).st_mode):
                with open(path, "rb") as pipe:
                    self._spool(pipe)
        start = self.start()
        self.compression = next((kind for magic, kind in _MAGIC.items() if start.startswith(magic)), None)

    def start(self, size: int = 512) -> bytes:
        with self.open() as stream:
            return bytes(stream.read(size))

    def unpacked(self) -> str:
        """The path of an uncompressed copy, for a format that needs to seek."""
        if self.compression:
            with self.open() as stream:
                self._spool(stream)
            self.compression = None
        return self.path

    @contextmanager
    def open(self) -> Iterator[Stream]:
        with self._failures(), open(self.path, "rb") as file, ExitStack() as layers:
            self.file = file
            yield self._decompress(file, layers)

    def progress(self) -> float:
        """How far the latest stream has come."""
        return 1.0 if self.file.closed else self.file.tell() / max(1, os.fstat(self.file.fileno()).st_size)

    def _spool(self, stream: Stream) -> None:
        """A pipe can be read only once, and a diagnosis reads twice."""
        self.path = os.path.join(self.cleanup.enter_context(tempfile.TemporaryDirectory()), "log")
        with open(self.path, "wb") as copy:
            shutil.copyfileobj(stream, copy, 1 << 20)

    def _decompress(self, file: Stream, layers: ExitStack) -> Stream:
        if self.compression is None:
            return file
        if self.compression == "zstd":
            return layers.enter_context(pa.CompressedInputStream(file, "zstd"))
        if self.compression == "zip":
            return layers.enter_context(self._only_member(file))
        module = importlib.import_module({"xz": "lzma"}.get(self.compression, self.compression))
        return layers.enter_context(module.open(file))

    def _only_member(self, file: Stream) -> Stream:
        import zipfile

        archive = zipfile.ZipFile(file)
        names = [name for name in archive.namelist() if not name.endswith(("/", ".DS_Store"))]
        names = [name for name in names if not name.startswith("__MACOSX/")]
        if "[Content_Types].xml" in names or "mimetype" in names:
            raise InputError(self.name, "this is a spreadsheet; save it as CSV")
        if len(names) != 1:
            raise InputError(self.name, f"the zip archive holds {len(names)} files; expected one")
        return archive.open(names[0])

    @contextmanager
    def _failures(self) -> Iterator[None]:
        try:
            yield
        except (CheckError, MemoryError):
            raise
        except Exception as error:  # each decompressor has its own exceptions
            if self.compression:
                cause = f"the {self.compression} archive is damaged or cut short ({error})"
            elif isinstance(error, OSError):
                cause = f"cannot be read: {error.strerror or error}"
            else:
                raise
            raise InputError(self.name, cause) from error


def encoding_of(start: bytes, named: str | None) -> str:
    """What the file says of itself comes first, so that --encoding can be meant for the other file."""
    for mark, encoding in _BYTE_ORDER_MARKS:
        if start.startswith(mark):
            return encoding
    for encoding, high, low in (("utf-16-le", start[1::2], start[::2]), ("utf-16-be", start[::2], start[1::2])):
        if high.count(0) > len(high) // 2 and low.count(0) < len(low) // 8 + 1:
            return encoding
    return codecs.lookup(named).name if named else "utf-8"


class Recoded(io.RawIOBase):
    """A stream in another encoding, as UTF-8."""

    def __init__(self, stream: Stream, encoding: str, name: str) -> None:
        self.stream = stream
        self.encoding = encoding
        self.file_name = name
        self.decoder = codecs.getincrementaldecoder(encoding)()
        self.pending = b""
        self.line = 1

    def readinto(self, buffer: Any) -> int:
        while not self.pending:
            raw = self.stream.read(1 << 18)
            try:
                self.pending = self.decoder.decode(raw, final=not raw).encode()
            except UnicodeError as error:
                before = error.object[: error.start] if isinstance(error, UnicodeDecodeError) else b""
                line = self.line + before.count(b"\n")
                cause = f"the text is not valid {self.encoding}, or is cut short; name its encoding with --encoding"
                raise InputError(self.file_name, cause, line) from error
            self.line += self.pending.count(b"\n")
            if not raw:
                break
        size = min(len(buffer), len(self.pending))
        buffer[:size], self.pending = self.pending[:size], self.pending[size:]
        return size
