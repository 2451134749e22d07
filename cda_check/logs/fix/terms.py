"""FIX's tags and codes, as the columns of a table of events."""

from collections.abc import Callable, Mapping
from typing import NamedTuple

from cda_check.logs.decode.raw import Column
from cda_check.logs.fix import clock, dictionary, messages
from cda_check.logs.fix.codes import EVENTS, TRADES, Fate
from cda_check.logs.fix.tag_columns import Tags
from cda_check.native import arrays
from cda_check.sources.formats.fix_file import TAGS
from cda_check.sources.spans import Spans
from cda_check.sources.table import Cells

UNMODELLED = "unmodelled"
CLIENT, HIDDEN = "SenderCompID (49)", "MaxFloor (111) of 0"


class Messages(NamedTuple):
    """The messages of a piece that become events, with what the first pass found for each."""

    tags: Tags
    fates: memoryview
    numbers: memoryview  # of their orders
    symbols: Spans
    causes: Column | None  # what is not modelled
    day_ends: int | None


class TagColumn(NamedTuple):
    """A column of the table of events: the tags that it needs, and the function that makes its cells."""

    tags: tuple[int, ...]
    cells: Callable[[Messages], Cells]


def column(name: str) -> TagColumn:
    """Returns the column with this name: one of `MADE`, or else a tag's as it is written."""
    if name in MADE:
        return MADE[name]
    if (tag := dictionary.tag_of(name)) < TAGS:
        return _first_of(tag)
    return TagColumn((), lambda found: Column.constant("?", found.tags.size).cells)  # the splitter does not keep it


def _first_of(*tags: int) -> TagColumn:
    return TagColumn(tags, lambda found: found.tags.first_of(*tags).cells)


def _spelled(spell: Callable[..., bytes], *tags: int) -> TagColumn:
    """Returns a column whose cells are a function of a few tags with few values."""
    return TagColumn(tags, lambda found: _by_values(found.tags, spell, tags))


def _by_values(tags: Tags, spell: Callable[..., bytes], numbers: tuple[int, ...]) -> Spans:
    words: dict[bytes, int] = {}
    codes = tags.derived(lambda *cells: words.setdefault(spell(*cells), len(words)), *numbers)
    return Spans.of(list(words)).take(codes)


def _by_fate(words: Mapping[Fate, str]) -> TagColumn:
    table = Spans.of([words.get(fate, "").encode() for fate in Fate])
    return TagColumn((), lambda found: table.take(found.fates))


def _is_hidden(floor: bytes, display: bytes, method: bytes) -> bool:
    return method == b"4" or bool((shown := floor or display) and not shown.strip(b"0."))


def _role(liquidity: bytes, is_aggressor: bytes) -> bytes:
    return liquidity if liquidity in (b"1", b"2") else {b"N": b"1", b"Y": b"2"}.get(is_aggressor, b"")


def _expiry(found: Messages) -> Cells:
    def spell(time: bytes, date: bytes, lasts: bytes) -> bytes:
        return time or (clock.end_of(date, found.day_ends) if lasts in (b"", b"6") else b"")

    return _by_values(found.tags, spell, (126, 432, 59))


_SHOWING = (111, 1138, 1084)
MADE = {
    "Event": _by_fate(EVENTS),
    "Order": TagColumn((), lambda found: arrays.to_arrow(found.numbers)),
    "ExecType (150)": _by_fate(TRADES),
    "Time": TagColumn(messages.TIMES, lambda found: messages.time_of(found.tags).cells),
    "Symbol (55)": TagColumn((), lambda found: found.symbols),
    CLIENT: _first_of(115, 49),
    "ExecInst (18)": _spelled(lambda cell: b"true" * (b"6" in cell.split()), 18),
    "MaxFloor (111)": _spelled(lambda *cells: b"" if _is_hidden(*cells) else cells[0] or cells[1], *_SHOWING),
    HIDDEN: _spelled(lambda *cells: b"true" * _is_hidden(*cells), *_SHOWING),
    "ExpireDate (432)": TagColumn((126, 432, 59), _expiry),
    "LastLiquidityInd (851)": _spelled(_role, 851, 1057),
    UNMODELLED: TagColumn((), lambda found: (found.causes or Column.constant("", found.tags.size)).cells),
}
