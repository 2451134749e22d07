"""Lines of Key=Value pairs. Words that stand alone before the pairs are named 1, 2 and so on."""

import re

from cda_check.model import shown
from cda_check.sources.blocks import Text
from cda_check.sources.formats.framing import Frame
from cda_check.sources.formats.keyed_file import Cells, KeyedFile, Keys, numbered, put

_SEPARATORS = b"\x01|;,\t "
_KEY = re.compile(rb"(?<![\w.])([\w.]+)=")
_IN_CSV_QUOTES = re.compile(rb'(\d*[,;\t]|)"([\w.]+=.*)"')
# What else a logger may put before the pairs: [pid=12], a quoted word, or colours.
_TAG = re.compile(rb'\[([\w.]+)=([^]\s="]*)\][ \t]*')
_ODD_WORD = re.compile(rb'("[^"=]*"|[^\s=]*\x1b[^\s=]*)[ \t]+')
# And straight before the first key: INFO:root: or [09:30:00] or an index column.
_GLUED = re.compile(
    rb"(?:(?:DEBUG|INFO|WARNING|ERROR|CRITICAL):[\w.]+:|[^\s=]*[^\s=\[]\]:?|\d+[,;|])(?=[A-Za-z_][\w.]*=)"
)


class PairLines(KeyedFile):
    """A table whose lines are Key=Value pairs, with one separator between them."""

    def __init__(self, text: Text, frame: Frame, keys: Keys, separator: bytes) -> None:
        self.mark, self.pair_separator = separator, separator[0]
        key = rb'[^="\0- %b]+' % re.escape(separator)
        value = rb'"(?P<quoted>(?:[^"\\]|\\.)*+)"|(?!")(?P<plain>[^%b]*)' % re.escape(separator)
        self.pair = re.compile(rb"(?P<key>%b)=(?:%b)(?:%b *|$)" % (key, value, re.escape(separator)))
        self.word = re.compile(rb"(%b)(?:%b *|[ \t]+|$)" % (key, re.escape(separator)))
        super().__init__(text, frame, keys)

    def cells_of(self, line: bytes) -> Cells:
        if line.endswith(b'"') and (quoted := _IN_CSV_QUOTES.fullmatch(line)):
            line = quoted[1] + quoted[2].replace(b'""', b'"')
        cells, at = self._prefix(line)
        while pair := self.pair.match(line, at):
            put(cells, pair["key"], pair["plain"] or re.sub(rb'\\(["\\])', rb"\1", pair["quoted"] or b""))
            at = pair.end()
        if at < len(line):
            raise ValueError(
                f'{shown(line[at:])} is no Key=Value pair; a value with "{self.mark.decode()}" needs quotes'
            )
        return cells

    def _prefix(self, line: bytes) -> tuple[Cells, int]:
        """Returns the cells that stand before the line's pairs, and where those begin."""
        words: list[bytes] = []
        tags: Cells = {}
        at = 0
        while found := self.word.match(line, at) or _TAG.match(line, at) or _ODD_WORD.match(line, at):
            if found.re is _TAG:
                put(tags, found[1], found[2])
            else:
                words.append(found[1])
            at = found.end()
        if glued := _GLUED.match(line, at):
            words.append(glued[0].rstrip(b",;|"))
            at = glued.end()
        return numbered(words) | tags, at


def keys_in(line: bytes) -> list[bytes]:
    """Returns what look like the keys of a line, whatever its separator."""
    return _KEY.findall(line)


def prefix_of(line: bytes) -> bytes:
    """Returns what stands before the line's first key."""
    found = _KEY.search(line)
    return line[: found.start()] if found else b""


def separator_of(line: bytes) -> bytes:
    """Returns the separator that splits the line into the most pairs, or no bytes if none gives at least two."""
    line = _TAG.sub(b"", line)
    pairs = line[len(prefix_of(line)) :]
    counts = {
        mark: len(re.findall(rb"(?:^|%b) *[\w.]+=" % re.escape(mark), pairs)) for mark in map(int.to_bytes, _SEPARATORS)
    }
    best = max(counts, key=counts.__getitem__)
    return best if counts[best] > 1 else b""
