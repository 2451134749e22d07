"""What the user has said about how to read the logs."""

from __future__ import annotations

import codecs
import os
from dataclasses import dataclass, field

from cda_check.model.errors import CheckError
from cda_check.read.venue import Venue

DECIMAL_MARKS = {"point": ".", "comma": ","}
DATE_ORDERS = ("day-first", "month-first")


def available_cores() -> int:
    return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1


@dataclass(frozen=True)
class ReadOptions:
    venue: Venue = field(default_factory=Venue)
    symbols: frozenset[str] = frozenset()
    sort: bool = False
    encoding: str | None = None
    decimal: str | None = None
    date_order: str | None = None
    exact: bool = False
    jobs: int = 1

    def __post_init__(self) -> None:
        if self.decimal not in (None, *DECIMAL_MARKS):
            raise CheckError(f"decimal is {self.decimal!r}; expected point or comma")
        if self.date_order not in (None, *DATE_ORDERS):
            raise CheckError(f"date_order is {self.date_order!r}; expected day-first or month-first")
        if self.jobs < 1:
            raise CheckError(f"jobs is {self.jobs}; expected 1 or more")
        if self.encoding is not None:
            try:
                codecs.getincrementaldecoder(self.encoding)
                "a".encode(self.encoding)
            except (LookupError, ValueError):
                cause = "is not a known text encoding; expected a name such as gbk or cp1252"
                raise CheckError(f"--encoding {self.encoding} {cause}") from None
