"""Everything that the user has said about a check. Each option is declared here or in `Rules`, and nowhere else."""

from __future__ import annotations

import codecs
import os
from dataclasses import dataclass, field
from typing import Any

from cda_check.model.errors import CheckError
from cda_check.model.options import flag, option, validate
from cda_check.model.profile import Profile
from cda_check.model.rules import Rules

DECIMAL_MARKS = {"point": ".", "comma": ","}


@dataclass(frozen=True, kw_only=True)
class Settings:
    strict: bool = option(False, "Give no verdict, rather than a match with a caveat that you did not ask for.")
    max_findings: int = option(20, "How many findings each report details; 0 for all.", metavar="N", least=0)
    certify: bool = option(False, "Check every step of this run against the three properties.")
    venue: str | os.PathLike[str] | None = option(
        None, "A profile of columns, value codes and rules. Flags override it.", metavar="NAME|FILE.toml"
    )
    columns: tuple[tuple[str, str], ...] = option(
        (),
        "Which column holds a field; orders.FIELD or trades.FIELD for one file. No name turns it off.",
        each="--column",
        metavar="FIELD=NAME",
    )
    ignore: tuple[str, ...] = option((), "Do not read this column, and waive it.", each="--ignore", metavar="COLUMN")
    symbols: tuple[str, ...] = option((), "Check only this symbol.", each="--symbol", metavar="S")
    book: Any = option(None, "The venue's closing book, to compare with ours.", metavar="FILE")
    sort: bool = option(False, "Sort both files by sequence, or else by timestamp.")
    encoding: str | None = option(None, "Of text that is not UTF-8 or UTF-16, such as gbk.", metavar="NAME")
    decimal: str | None = option(None, "The decimal mark, where a file does not show it.", choices=tuple(DECIMAL_MARKS))
    date_order: str | None = option(
        None, "How to read 01/02/2024, where a file does not show it.", choices=("day-first", "month-first")
    )
    exact: bool = option(False, "Do not remove floating-point noise from numbers.")
    float32: bool = option(False, "Also remove the noise of 32-bit floats, as in 99.9800033569336.")
    drop_zeros: bool = option(False, "Read an id or a symbol such as 007 as 7.")
    engine: str | None = option(None, "[default: native, if it was compiled]", choices=("native", "tree", "list"))
    jobs: int | None = option(None, "How many cores to use. [default: all]", metavar="N", least=1)

    # The venue's profile and rules, with the options above applied to them.
    profile: Profile = field(default_factory=Profile)
    rules: Rules = field(default_factory=Rules)
    venue_rules: Rules = field(default_factory=Rules)  # without them

    def __post_init__(self) -> None:
        validate(self)
        if self.encoding is not None:
            try:
                codecs.getincrementaldecoder(self.encoding)
                "a".encode(self.encoding)
            except (LookupError, ValueError):
                cause = "is not a known text encoding; expected a name such as gbk or cp1252"
                raise CheckError(f"--encoding {self.encoding} {cause}") from None

    def cores(self) -> int:
        available = len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1
        return self.jobs or available

    def as_words(self) -> list[str]:
        """The options that read logs in this way and under these rules, from any folder."""
        is_file = self.venue and os.path.isfile(self.venue)
        words = ["--venue", os.path.abspath(self.venue) if is_file else str(self.venue)] if self.venue else []
        words += [word for field, name in self.columns for word in ("--column", f"{field}={name}")]
        words += [word for name in self.ignore for word in ("--ignore", name)]
        for name in ("sort", "encoding", "decimal", "date_order", "exact", "float32", "drop_zeros"):
            value = getattr(self, name)
            words += [flag(name), value] if isinstance(value, str) else [flag(name)] * bool(value)
        flags = [*self.rules.flags(), *self.rules.flags(self.venue_rules)]
        return words + [word for each in dict.fromkeys(flags) for word in each.split()]

    def merges_logs(self) -> bool:
        """Whether the orders cannot be understood without the trade file."""
        return (
            self.profile.rebuilds
            or self.rules.market == "as-traded"
            or bool(self.profile.logs["trades"].columns.get("event"))
        )

    def needs_sequence(self) -> bool:
        return self.rules.shared_sequence or self.merges_logs()
