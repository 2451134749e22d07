"""Detects a text file's encoding, and recodes it as UTF-8."""

import codecs
import io
from typing import Any

from cda_check.model import InputError
from cda_check.sources.archives import Stream

_BYTE_ORDER_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
    (codecs.BOM_UTF8, "utf-8"),
)


def encoding_of(start: bytes, named: str | None) -> str:
    """Returns the encoding that the file's first bytes show, or else the named one, or else UTF-8.

    What the file shows comes first, so that --encoding can be meant for the other file.
    """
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
