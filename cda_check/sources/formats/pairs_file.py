"""Lines of Key=Value pairs. Words that stand alone before the pairs are named 1, 2 and so on."""

import re
from collections.abc import Mapping

from cda_check.model import shown
from cda_check.sources.blocks import Block, Text
from cda_check.sources.formats import keyed
from cda_check.sources.formats.keyed_file import Cells, KeyedFile, put

_SEPARATORS = b"\x01|;,\t "


class PairLines(KeyedFile):
    """A table whose lines are Key=Value pairs, with one separator between them."""

    def __init__(self, text: Text, sample: bytes, names: list[str], separator: bytes) -> None:
        self.mark = separator
        key = rb'[^="\0- %b]+' % re.escape(separator)
        value = rb'"(?P<quoted>(?:[^"\\]|\\.)*+)"|(?!")(?P<plain>[^%b]*)' % re.escape(separator)
        self.pair = re.compile(rb"(?P<key>%b)=(?:%b)(?:%b *|$)" % (key, value, re.escape(separator)))
        self.word = re.compile(rb"(%b)(?:%b *| +|$)" % (key, re.escape(separator)))
        super().__init__(text, sample, names)

    def split(self, block: Block, homes: Mapping[bytes, int], *out: memoryview) -> int | None:
        return keyed.split_pairs(block.view(), block.size, self.mark[0], homes, *out)

    def cells_of(self, line: bytes) -> Cells:
        cells: Cells = {}
        at = 0
        while word := self.word.match(line, at):
            put(cells, b"%d" % (len(cells) + 1), word[1])
            at = word.end()
        while pair := self.pair.match(line, at):
            put(cells, pair["key"], pair["plain"] or re.sub(rb'\\(["\\])', rb"\1", pair["quoted"] or b""))
            at = pair.end()
        if at < len(line):
            raise ValueError(
                f'{shown(line[at:])} is no Key=Value pair; a value with "{self.mark.decode()}" needs quotes'
            )
        return cells


def separator_of(line: bytes) -> bytes:
    """Returns the separator that splits the line into the most pairs, or no bytes if none gives at least two."""
    counts = {
        mark: len(re.findall(rb"(?:^|%b) *[\w.]+=" % re.escape(mark), line)) for mark in map(int.to_bytes, _SEPARATORS)
    }
    best = max(counts, key=counts.__getitem__)
    return best if counts[best] > 1 else b""
