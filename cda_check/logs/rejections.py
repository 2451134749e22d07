"""Finds the requests that a log of execution reports rejects. They never reached the book."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass, field

import pyarrow as pa
import pyarrow.compute as pc

from cda_check.logs.decode import commands, routing, spelling
from cda_check.logs.decode.decoder import Decoder
from cda_check.logs.decode.raw import RawRows
from cda_check.logs.decode.routing import Said
from cda_check.logs.log import Log
from cda_check.model import Account, BadCell, Command
from cda_check.native import arrays, vectors

Name = tuple[str | None, bytes]  # a symbol and an id


@dataclass
class History:
    """What the two logs say of one id that is rejected at least once."""

    requests: list[int] = field(default_factory=list)  # the places of the rows that bring the id
    answers: list[int] = field(default_factory=list)  # acknowledgements and rejections, in turn
    has_fills: bool = False
    is_filled_first: bool = False

    def rejected(self, is_amended: bool, acknowledges: bool, is_in_order: bool) -> list[int]:
        """Returns the places of the requests that are surely the rejected ones."""
        is_accepted = Said.ACCEPTED in self.answers
        if is_amended:  # the rejection may be of the cancel or the update
            return self.requests[:1] if acknowledges and not (is_accepted or self.has_fills) else []
        if len(self.requests) == 1 or not is_in_order:
            has_entered = is_accepted or self.is_filled_first or (self.has_fills and not is_in_order)
            return [] if has_entered or len(self.answers) < len(self.requests) else self.requests
        answers = [Said.ACCEPTED] * self.is_filled_first + self.answers
        return [place for place, answer in zip(self.requests, answers, strict=False) if answer == Said.REJECTED]


def places(orders: Log, reports: Log) -> list[int]:
    """Returns the places of the rejected requests, in order."""
    context, ids, acknowledges = orders.context, set[bytes](), False
    for part, raw in reports.reports():
        said = routing.said(raw, part.lookups["trades"])
        ids.update(_ids(raw.only(arrays.rows_with(said, Said.REJECTED)), part.decoders["trades"], "order_id").tolist())
        acknowledges |= bool(vectors.count(said, Said.ACCEPTED))
    finder = _Finder(ids - {b""}, orders.plan.traits["orders"].has_symbols and reports.has("trades", "symbol"))
    histories = _histories(reports, finder)
    amended, found = _note_requests(orders, finder, histories), []
    for (symbol, name), history in histories.items():
        own = history.rejected(name in amended, acknowledges, not context.settings.sort)
        is_excused = context.settings.rules.partial and not context.why_left_out(symbol)
        if own and own == history.requests and history.has_fills and is_excused:
            raise BadCell(own[0], "id", "is rejected and yet has fills, which --partial would excuse; check without it")
        found += own
    return sorted(found)


def _histories(reports: Log, finder: _Finder) -> dict[Name, History]:
    """Returns what the reports say of each of the ids."""
    histories: defaultdict[Name, History] = defaultdict(History)
    for part, raw in reports.reports():
        said = routing.said(raw, part.lookups["trades"])
        for row, name in finder.rows(raw, part.decoders["trades"], "order_id"):
            history = histories[name]
            if said[row] in (Said.ACCEPTED, Said.REJECTED):
                history.answers.append(said[row])
            elif said[row] == Said.FILLED:
                history.has_fills = True
                history.is_filled_first |= not history.answers
    return histories


def _note_requests(orders: Log, finder: _Finder, histories: dict[Name, History]) -> set[bytes]:
    """Notes each row that brings one of the ids, and returns those that a cancel or an update acts on."""
    amended = set()
    for part, stretch, wanted in orders.pieces(set()):
        raw, decoder = part.raw_by_kind(stretch, wanted, Account())["orders"], part.decoders["orders"]
        codes = commands.of(raw, decoder.lookup)
        originals = _ids(raw, decoder, "orig_id") if "orig_id" in decoder.lookup else None
        if originals is not None:
            amended.update(originals.filter(pc.is_in(originals, finder.ids)).tolist())
        for row, name in finder.rows(raw, decoder, "id"):
            has_own_id = originals is not None and originals[row].as_py() not in (b"", name[1])
            if codes[row] in (Command.UPDATE, Command.DELETE) and not has_own_id:
                amended.add(name[1])
            elif name in histories:
                histories[name].requests.append(raw.places[row])
    return amended


class _Finder:
    """Finds the few rows that have one of some ids, however each log spells it."""

    def __init__(self, ids: set[bytes], has_symbols: bool) -> None:
        self.ids = pa.array(ids, pa.binary())
        self.has_symbols = has_symbols

    def rows(self, raw: RawRows, decoder: Decoder, field: str) -> Iterator[tuple[int, Name]]:
        """Yields each row whose field is one of the ids, with its symbol and that id."""
        ids, (symbols, indices) = _ids(raw, decoder, field), spelling.symbols_in(raw, decoder)
        for row in pc.indices_nonzero(pc.is_in(ids, self.ids)).to_pylist():
            yield row, (symbols[indices[row]] if self.has_symbols else None, ids[row].as_py())


def _ids(raw: RawRows, decoder: Decoder, field: str) -> pa.Array:
    column = decoder.lookup.column(raw, field)
    return spelling.ids_in(column.without_nulls() if field == "orig_id" else column, decoder.notation, decoder.settings)
