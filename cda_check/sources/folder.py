"""Reads a folder of parts. Each file in it is a part, or a known companion, or is reported as passed over."""

import os
import re
from collections.abc import Iterator, Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass, field, replace
from typing import Any
from urllib.parse import unquote

from cda_check.model import InputError
from cda_check.native import arrays
from cda_check.sources import companions
from cda_check.sources.spans import Spans
from cda_check.sources.table import Rows, Table, Wanted

_NULL_KEY = "__HIVE_DEFAULT_PARTITION__"


@dataclass
class Listing:
    """The paths of a folder's parts, and of the files that were passed over."""

    parts: list[str] = field(default_factory=list)
    passed_over: list[str] = field(default_factory=list)  # hidden files, whose names begin with . or _


def listing(folder: str) -> Listing:
    """Lists the parts in and under a folder by their numbers, so part-2 comes before part-10. Links are followed."""
    found = Listing()
    _walk(folder, found, {})
    found.parts.sort(key=lambda path: re.sub(r"\d+", lambda digits: digits[0].zfill(30), path))
    return found


def _walk(path: str, found: Listing, seen: dict[tuple[int, int], str]) -> None:
    try:
        status = os.stat(path)
        names = sorted(os.listdir(path)) if os.path.isdir(path) else None
    except OSError as error:
        raise InputError(path, f"cannot be read: {error.strerror}; mend it, or move it out of the folder") from error
    if (other := seen.setdefault((status.st_dev, status.st_ino), path)) != path and status.st_ino:
        raise InputError(path, f"is the same as {other}, so its rows would count twice; remove the link")
    if names is None and not companions.is_paperwork(os.path.basename(path), lambda: _start(path)):
        found.parts.append(path)
    for name in names or ():
        if companions.is_marker(name):
            continue
        if name[0] not in "._" or "=" in name:
            _walk(os.path.join(path, name), found, seen)
        else:
            found.passed_over.append(os.path.join(path, name))


def _start(path: str) -> bytes:
    """Returns a file's first bytes, or a byte that is no text if it is not a plain file that can be read."""
    with suppress(OSError):
        if os.path.isfile(path):
            with open(path, "rb") as file:
                return file.read(companions.LOOKED_AT)
    return b"\0"


def keys_of(part: str, folder: str) -> dict[str, str]:
    """Returns the columns that a partitioned folder keeps in a part's path, as in symbol=ABC/part-0.parquet."""
    names = [name.partition("=") for name in os.path.relpath(part, folder).split(os.sep)[:-1]]
    return {unquote(key): "" if value == _NULL_KEY else unquote(value) for key, equals, value in names if equals}


class Partition(Table):
    """A part, with the keys in its path as further columns."""

    def __init__(self, part: Table, keys: Mapping[str, str]) -> None:
        vars(self).update(vars(part))
        self.part = part
        self.own = len(part.names)
        self.keys = {key: os.fsencode(value) for key, value in keys.items() if key not in part.names}
        self.names = [*part.names, *self.keys]

    def pieces(self, wanted: Wanted) -> Iterator[Any]:
        return self.part.pieces(self._stored(wanted))

    def parse(self, piece: Any, wanted: Wanted) -> Rows:
        rows = self.part.parse(piece, self._stored(wanted))
        everywhere = arrays.constant(0, len(rows.lines))
        keys = {at: Spans.of([self.keys[self.names[at]]]).take(everywhere) for at in wanted.columns if at >= self.own}
        return replace(rows, cells={**rows.cells, **keys})

    def survey(self) -> None:
        self.part.survey()
        self._follow_part()

    def spread_lists(self, names: Sequence[str]) -> None:
        self.part.spread_lists(names)
        self._follow_part()

    def add_columns(self, names: Sequence[str]) -> None:
        self.part.add_columns(names)
        self._follow_part()

    def may_hold(self, piece: Any, line: int) -> bool:
        return self.part.may_hold(piece, line)

    def progress(self) -> float:
        return self.part.progress()

    def holds_plain_values(self, at: int) -> bool:
        return at >= self.own or self.part.holds_plain_values(at)

    def _follow_part(self) -> None:
        self.own, self.names = len(self.part.names), [*self.part.names, *self.keys]
        self.spread, self.has_items = self.part.spread, self.part.has_items

    def _stored(self, wanted: Wanted) -> Wanted:
        return Wanted(*([at for at in positions if at < self.own] for positions in wanted))
