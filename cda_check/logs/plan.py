"""The plan: every guess about a check's files, made before they are decoded. Decoding guesses nothing."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from typing import TYPE_CHECKING

from cda_check.logs.decode.notation import Notation
from cda_check.logs.decode.scales import Scale
from cda_check.logs.needs import Need
from cda_check.model import Settings, Unit
from cda_check.model.report import Undecided
from cda_check.sources.files import LogFiles
from cda_check.sources.table import Table

if TYPE_CHECKING:
    from cda_check.logs.fix.events import FixEvents
    from cda_check.logs.normalise.corrections import Corrections


@dataclass(frozen=True)
class Traits:
    """What a log's first rows show of one kind of row."""

    has_symbols: bool = False
    day_length: int = 0  # in the timestamps' units, if they need the date column
    barred: frozenset[str] = frozenset()  # guessed fields that the rows do not bear out
    blank: frozenset[str] = frozenset()  # columns that only the file's other kind of row fills
    is_signed: bool = False  # a negative quantity is a sell
    is_paper: bool = False
    shows_time: bool = False  # the last column is a time that reports give, but that the check must not go by
    has_unitless_times: bool = False


@dataclass(frozen=True, eq=False)
class LogPlan:
    """How to read one log, which is a file or a folder of parts."""

    files: LogFiles
    tables: Sequence[Table]
    starts: Sequence[int]  # the place of each table's line 0
    notation: Notation
    traits: Mapping[str, Traits]  # for each kind of row that it holds
    filled: frozenset[str] = frozenset()  # the kinds that have rows
    with_values: frozenset[str] = frozenset()  # unread columns that are known not to be empty
    fix: FixEvents | None = None


@dataclass(frozen=True, eq=False)
class Plan:
    """How to read all the logs. It never changes: a pass that needs more is begun again, under a wider plan."""

    settings: Settings
    logs: Mapping[str, LogPlan] = field(default_factory=dict)  # by kind. Orders and trades may have the same one
    scales: Mapping[Unit, Scale] = field(default_factory=lambda: {unit: Scale() for unit in Unit if unit.is_decimal()})
    reads_owners: bool = False
    has_halts_of_all: bool = False
    lacks_symbols: str | None = None  # the name of a log that has none
    corrections: Corrections | None = None
    is_in_sequence: bool = True  # the instructions in the trade file, if it has any
    rejected: Sequence[int] | None = None  # the rising places of orders that the reports reject, once looked for
    undecided: Mapping[str | None, Undecided] = field(default_factory=dict)  # by symbol. Their rows are left out
    met: frozenset[tuple[Need, str]] = frozenset()  # the needs that it has been widened for

    def with_log(self, log: LogPlan) -> Plan:
        """Returns a plan that reads each of this log's kinds of row from it."""
        return replace(self, logs={**self.logs, **dict.fromkeys(log.traits, log)})
