"""Everything that the user has said about a check. Each option is declared here or in `Rules`, and nowhere else."""

from __future__ import annotations

import codecs
import os
from dataclasses import dataclass, field
from typing import Any

from cda_check.model.caveat_kinds import CAVEAT_KINDS
from cda_check.model.errors import CheckError, shown
from cda_check.model.fields import named
from cda_check.model.options import Applies, applying_to, flag, option, options_of, validate
from cda_check.model.profile import Profile
from cda_check.model.rules import Rules, fits

CELLS = Applies.READING | Applies.DECODING | Applies.ENGINES  # the scope of an option that changes how cells are read
DECIMAL_MARKS = {"point": ".", "comma": ","}


@dataclass(frozen=True, kw_only=True)
class Settings:
    """The options of one check, with the profile and the rules that follow from them."""

    strict: bool = option(
        False, "Exit 2 if the logs match but something went unchecked that you did not waive.", applies=Applies.FEEDS
    )
    max_findings: int = option(
        20, "How many findings each report details; 0 for all.", metavar="N", least=0, applies=Applies.FEEDS
    )
    accept: tuple[str, ...] = option(
        (),
        "Count the findings of this earlier JSON report as accepted, and exit 1 only for new ones.",
        each="--accept",
        metavar="REPORT.json",
        applies=Applies.FEEDS,
    )
    allow: tuple[str, ...] = option(
        (), "Let this kind of caveat pass --strict.", each="--allow", metavar="KIND", applies=Applies.FEEDS
    )
    marks: tuple[tuple[str, str], ...] = option(
        (),
        "Value a symbol's harm at this price, and not at its last logged one.",
        each="--mark",
        metavar="SYMBOL=PRICE",
    )
    certify: bool = option(
        False, "Also check each step of our own engine for positive spread, price-time priority and conservation."
    )
    venue: str | os.PathLike[str] | None = option(
        None,
        "Read the logs by this profile of columns, value codes and rules. Flags override it.",
        metavar="NAME|FILE.toml",
        applies=CELLS,
    )
    columns: tuple[tuple[str, str], ...] = option(
        (),
        "Read a field from this column; orders.FIELD or trades.FIELD for one log. An empty NAME turns the field off.",
        each="--column",
        metavar="FIELD=NAME",
        applies=CELLS,
    )
    ignore: tuple[str, ...] = option(
        (), "Do not read this column, and do not warn of it.", each="--ignore", metavar="COLUMN", applies=CELLS
    )
    symbols: tuple[str, ...] = option(
        (), "Check only this symbol.", each="--symbol", metavar="S", applies=Applies.FEEDS | Applies.DECODING
    )
    except_symbols: tuple[str, ...] = option(
        (),
        "Leave out the symbols that fit this pattern, in which * is any text.",
        each="--except-symbol",
        metavar="PATTERN",
        applies=Applies.FEEDS | Applies.DECODING,
    )
    book: Any = option(None, "Also compare the orders left at the end with this list of the venue's.", metavar="FILE")
    opening_book: Any = option(
        None, "Start from this book: one that --write-book wrote, or the venue's own in queue order.", metavar="FILE"
    )
    in_progress: bool = option(
        False,
        "The logs are still being written: judge each symbol as far as both reach, and call the rest pending.",
        applies=Applies.FEEDS,
    )
    sort: bool = option(False, "Sort both files by sequence, or else by timestamp.", applies=Applies.READING)
    encoding: str | None = option(
        None,
        "The encoding of text that is not UTF-8 or UTF-16, such as gbk.",
        metavar="NAME",
        applies=CELLS | Applies.FEEDS,
    )
    decimal: str | None = option(
        None, "The decimal mark, where a file does not show it.", choices=tuple(DECIMAL_MARKS), applies=CELLS
    )
    date_order: str | None = option(
        None,
        "How to read 01/02/2024, where a file does not show it.",
        choices=("day-first", "month-first"),
        applies=Applies.READING | Applies.DECODING,
    )
    exact: bool = option(False, "Keep floating-point noise: do not read 16.379999999999998 as 16.38.", applies=CELLS)
    float32: bool = option(False, "Also remove the noise of 32-bit floats, as in 99.9800033569336.", applies=CELLS)
    drop_zeros: bool = option(False, "Read an id or a symbol such as 007 as 7.", applies=CELLS)
    engine: str | None = option(
        None,
        "The matching engine that replays the orders. [default: native, if it was compiled]",
        choices=("native", "tree", "list"),
    )
    jobs: int | None = option(
        None, "How many cores to use. [default: all]", metavar="N", least=1, applies=Applies.FEEDS
    )

    # The venue's profile and rules, with the options above applied to them.
    profile: Profile = field(default_factory=Profile)
    rules: Rules = field(default_factory=Rules)
    venue_rules: Rules = field(default_factory=Rules)  # the venue's rules alone, without those options

    def __post_init__(self) -> None:
        validate(self)
        for kind in sorted(set(self.allow) - set(CAVEAT_KINDS)):
            raise CheckError(
                f"--allow {shown(str(kind))} is no kind of caveat; expected one of {', '.join(CAVEAT_KINDS)}"
            )
        if self.encoding is not None:
            try:
                codecs.getincrementaldecoder(self.encoding)
                "a".encode(self.encoding)
            except (LookupError, ValueError):
                cause = "is not a known text encoding; expected a name such as gbk or cp1252"
                raise CheckError(f"--encoding {self.encoding} {cause}") from None

    def cores(self) -> int:
        """Returns how many cores to use: `jobs`, or else all that this process may run on."""
        available = len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1
        return self.jobs or available

    def is_excepted(self, symbol: str) -> bool:
        """Returns whether --except-symbol leaves this symbol out."""
        return any(fits(symbol, pattern) for pattern in self.except_symbols)

    def as_words(self) -> list[str]:
        """Returns the command-line words that read logs in this way and under these rules, from any folder."""
        venue = os.path.abspath(self.venue) if self.venue and os.path.isfile(self.venue) else self.venue
        values: dict[str, Any] = vars(self) | {"venue": venue, "columns": ["=".join(pair) for pair in self.columns]}
        words: list[str] = []
        for name in applying_to(Applies.READING, Settings):
            if each := options_of(Settings)[name].each:
                words += [word for item in values[name] for word in (each, item)]
            elif values[name]:
                words += [flag(name)] if values[name] is True else [flag(name), os.fspath(values[name])]
        flags = [*self.rules.flags(), *self.rules.flags(self.venue_rules)]
        return words + [word for each in dict.fromkeys(flags) for word in each.split(" ", 1)]

    def merges_logs(self) -> bool:
        """Returns whether the logs must be merged, as the orders cannot be understood without the trade log."""
        return (
            self.profile.rebuilds
            or self.rules.market == "as-traded"
            or bool(self.profile.logs["trades"].columns.get("event"))
        )

    def needs_sequence(self) -> bool:
        """Returns whether the check relies on one sequence that numbers both logs."""
        return self.rules.shared_sequence or self.merges_logs()

    def idle_fields(self) -> frozenset[str]:
        """Returns the fields that no rule has a use for. A column with such a name may well mean something else."""
        return frozenset(named(lambda field: field.rule and not self.rules.uses(field.rule)))

    def decodes_like(self, other: Settings) -> bool:
        """Returns whether rows that were decoded under these settings would serve under the others."""

        def bearing(settings: Settings) -> list[object]:
            options = [
                getattr(each, name)
                for each in (settings, settings.rules)
                for name in applying_to(Applies.DECODING, each)
            ]
            implied = [settings.needs_sequence(), settings.merges_logs(), settings.rules.needs_owners()]
            return [settings.profile, *options, *implied, settings.idle_fields()]

        return bearing(self) == bearing(other)
