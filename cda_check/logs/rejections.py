"""Finds the requests that a log of execution reports rejects. They never reached the book."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass, field

import pyarrow as pa
import pyarrow.compute as pc

from cda_check.logs.decode import commands, routing
from cda_check.logs.decode.cells import as_listed, words
from cda_check.logs.decode.part import Part
from cda_check.logs.decode.raw import Column, RawRows
from cda_check.logs.log import Log
from cda_check.model import Account, BadCell, Command, TradeEvent
from cda_check.model.codes import Answer
from cda_check.native import arrays, vectors

Name = tuple[str, str]  # a symbol and an id
_PADDING = r'^[\s="0]+|(\.0*)?[\s"]*$'  # what two spellings of one id may differ in


@dataclass
class History:
    """What the two logs say of one id that is rejected at least once."""

    requests: list[int] = field(default_factory=list)  # the places of the rows that bring the id
    answers: list[int] = field(default_factory=list)  # acknowledgements and rejections, in turn
    has_fills: bool = False
    is_filled_first: bool = False

    def rejected(self, is_amended: bool, acknowledges: bool, is_in_order: bool) -> list[int]:
        """Returns the places of the requests that are surely the rejected ones."""
        is_accepted = Answer.ACCEPTED in self.answers
        if is_amended:  # the rejection may be of the cancel or the update
            return self.requests[:1] if acknowledges and not (is_accepted or self.has_fills) else []
        if len(self.requests) == 1 or not is_in_order:
            has_entered = is_accepted or self.is_filled_first or (self.has_fills and not is_in_order)
            return [] if has_entered or len(self.answers) < len(self.requests) else self.requests
        answers = [Answer.ACCEPTED] * self.is_filled_first + self.answers
        return [place for place, answer in zip(self.requests, answers, strict=False) if answer == Answer.REJECTED]


def places(orders: Log, reports: Log) -> frozenset[int]:
    """Returns the places of the rejected requests."""
    settings, ids, acknowledges = orders.context.settings, set[bytes](), False
    for part, raw, answers in _answers(reports):
        column = part.lookups["trades"].column(raw, "order_id")
        ids.update(column.cell(row) for row in arrays.rows_with(answers, Answer.REJECTED))
        acknowledges |= bool(vectors.count(answers, Answer.ACCEPTED))
    finder = _Finder(orders, reports, ids)
    histories: defaultdict[Name, History] = defaultdict(History)
    for part, raw, answers in _answers(reports):
        lookup = part.lookups["trades"]
        kinds = lookup.column(raw, "exec_type")
        for row, name in finder.rows(part, raw, "trades", "order_id"):
            history = histories[name]
            if answers[row] != Answer.OTHER:
                history.answers.append(answers[row])
            elif words.find("exec_type", lookup.word("exec_type", kinds.cell(row))) == TradeEvent.TRADE:
                history.has_fills = True
                history.is_filled_first |= not history.answers
    amended = _note_requests(orders, finder, histories)
    found = []
    for name, history in histories.items():
        own = history.rejected(name[1] in amended, acknowledges, not settings.sort)
        if own and own == history.requests and history.has_fills and settings.rules.partial:
            raise BadCell(own[0], "id", "is rejected and yet has fills, which --partial would excuse; check without it")
        found += own
    return frozenset(found)


def _note_requests(orders: Log, finder: _Finder, histories: dict[Name, History]) -> set[str]:
    """Notes each row that brings one of the ids, and returns those that a cancel or an update acts on."""
    amended = set()
    for part, stretch, wanted in orders.pieces(set()):
        raw, lookup = part.raw_by_kind(stretch, wanted, Account())["orders"], part.lookups["orders"]
        codes = commands.of(raw, lookup)
        has_originals = "orig_id" in lookup
        originals = lookup.column(raw, "orig_id").without_nulls() if has_originals else Column.constant("", raw.size)
        amended |= {name for _, (_, name) in finder.rows(part, raw, "orders", "orig_id")} if has_originals else set()
        for row, name in finder.rows(part, raw, "orders", "id"):
            has_own_id = finder.id_of(originals.cell(row)) not in ("", name[1])
            if codes[row] in (Command.UPDATE, Command.DELETE) and not has_own_id:
                amended.add(name[1])
            elif name in histories:
                histories[name].requests.append(raw.places[row])
    return amended


class _Finder:
    """Finds the few rows that have one of some ids, however each log spells it."""

    def __init__(self, orders: Log, reports: Log, ids: set[bytes]) -> None:
        self.context = orders.context
        self.has_symbols = orders.plan.traits["orders"].has_symbols and reports.has("trades", "symbol")
        self.cores = pc.replace_substring_regex(pa.array(ids, pa.binary()), _PADDING, "")

    def id_of(self, cell: bytes) -> str:
        """Returns an id or a symbol as it is compared."""
        return self.context.symbol_as_read(as_listed(cell))

    def rows(self, part: Part, raw: RawRows, kind: str, field: str) -> Iterator[tuple[int, Name]]:
        """Yields each row whose field may be one of the ids, with its symbol and that id."""
        lookup = part.lookups[kind]
        column = lookup.column(raw, field)
        symbols = lookup.column(raw, "symbol") if self.has_symbols else Column.constant("", raw.size)
        cores = pc.replace_substring_regex(column.spans.to_arrow(), _PADDING, "")
        for row in pc.indices_nonzero(pc.is_in(cores, self.cores)).to_pylist():
            yield row, (self.id_of(symbols.cell(row)), self.id_of(column.cell(row)))


def _answers(reports: Log) -> Iterator[tuple[Part, RawRows, memoryview]]:
    """Yields each piece's rows, reports and all, with the `Answer` that each gives."""
    for part, stretch, wanted in reports.pieces(set()):
        lookup, raw = part.lookups["trades"], RawRows.of(part.table.parse(stretch, wanted), part.start)
        raw = routing.without_skipped(raw, "trades", lookup, Account())
        yield part, raw, routing.answers(raw, lookup)
