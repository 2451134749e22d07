"""Unpacks compressed files. Every stream in one must be sound: a damaged later one is not taken for the end."""

import io
from collections.abc import Callable
from typing import Any

import pyarrow as pa

from cda_check.model import InputError
from cda_check.sources import companions

Stream = Any  # has read and readinto; the standard library's and Arrow's share no type

_MAGIC = {b"\x1f\x8b": "gzip", b"\x28\xb5\x2f\xfd": "zstd", b"\xfd7zXZ\0": "xz", b"PK\x03\x04": "zip"}
_MAGIC |= {b"BZh%d" % level: "bz2" for level in range(1, 10)} | {b"PK\x05\x06": "zip", b"P*M\x18": "zstd"}


def kind_of(start: bytes) -> str | None:
    """Returns the compression that a file's first bytes show, or None."""
    return next((kind for magic, kind in _MAGIC.items() if start.startswith(magic)), None)


def unpack(kind: str, file: Stream, name: str) -> Stream:
    """Returns a stream of the file's uncompressed bytes. A zip archive must hold just one file of data."""
    if kind == "zstd":
        return pa.CompressedInputStream(file, "zstd")
    if kind == "zip":
        return _only_member(file, name)
    if kind == "gzip":
        import gzip

        return gzip.open(file)
    import bz2
    import lzma

    return io.BufferedReader(_Streams(file, bz2.BZ2Decompressor if kind == "bz2" else lzma.LZMADecompressor))


def why_unreadable(kind: str, error: Exception) -> str:
    """Returns the message for an archive that failed to unpack with this error."""
    if kind == "zstd" and "too much memory" in str(error):
        return "the zstd archive has a window above 128 MiB; pipe it in, as in <(zstd -dc --long=31 FILE)"
    return f"the {kind} archive is damaged or cut short ({error}); get a whole copy"


class _Streams(io.RawIOBase):
    """Reads bz2 or xz streams one after another.

    The standard library's readers stop without a word at a later stream that does not begin well.
    """

    def __init__(self, file: Stream, make: Callable[[], Any]) -> None:
        self.file = file
        self.make = make
        self.stream = make()

    def readable(self) -> bool:
        return True

    def readinto(self, buffer: Any) -> int:
        while True:
            packed = b""
            if self.stream.eof:
                if not (packed := self._after_padding(self.stream.unused_data)):
                    return 0
                self.stream = self.make()
            elif self.stream.needs_input and not (packed := self.file.read(1 << 16)):
                raise EOFError("it ends in the middle of a stream")
            if plain := self.stream.decompress(packed, len(buffer)):
                buffer[: len(plain)] = plain
                return len(plain)

    def _after_padding(self, packed: bytes) -> bytes:
        while not (packed := packed.lstrip(b"\0")):
            if not (packed := self.file.read(1 << 16)):
                break
        return packed


def _only_member(file: Stream, name: str) -> Stream:
    import zipfile

    archive = zipfile.ZipFile(file)
    if min((member.header_offset for member in archive.infolist()), default=file.seek(0, 2) > 1 << 17):
        raise InputError(name, "this is several zip archives joined; unzip them into one folder, and give that")
    names = [found for found in archive.namelist() if not found.endswith("/")]
    names = [found for found in names if not any(map(companions.is_marker, found.split("/")))]
    if "[Content_Types].xml" in names or "mimetype" in names:
        raise InputError(name, "this is a spreadsheet; save it as CSV")

    def is_paperwork(member: str) -> bool:
        return companions.is_paperwork(
            member.rpartition("/")[2], lambda: archive.open(member).read(companions.LOOKED_AT)
        )

    names = [found for found in names if len(names) == 1 or not is_paperwork(found)]
    if len(names) != 1:
        raise InputError(name, f"the zip archive holds {len(names)} files of data; expected one. Unzip it first")
    return archive.open(names[0])
