"""Finds the new orders that a log of execution reports rejects. They never entered the book."""

from collections import defaultdict
from collections.abc import Iterator

import pyarrow as pa
import pyarrow.compute as pc

from cda_check.logs.decode import commands, routing
from cda_check.logs.decode.cells import as_listed
from cda_check.logs.decode.part import Part
from cda_check.logs.decode.raw import RawRows
from cda_check.logs.log import Log
from cda_check.model import Account, Command
from cda_check.model.codes import Answer
from cda_check.native import arrays, vectors

Name = tuple[str | None, str]  # a symbol and an id


def places(orders: Log, reports: Log) -> frozenset[int]:
    """Returns the places of the rejected orders. An id's answers go with its new orders, in turn.

    A rejection may also answer a cancel or an update. So of an id that has those, only a first answer counts, and only
    if the log acknowledges the orders that it accepts.
    """
    ids: set[bytes] = set()
    acknowledges = False
    for part, raw, answers in _answers(reports):
        column = part.lookups["trades"].column(raw, "order_id")
        ids.update(column.cell(row) for row in arrays.rows_with(answers, Answer.REJECTED))
        acknowledges |= bool(vectors.count(answers, Answer.ACCEPTED))
    spellings = pa.array([*ids, *(as_listed(cell).encode(errors="replace") for cell in ids)], pa.binary())
    has_symbols = orders.plan.traits["orders"].has_symbols and reports.plan.traits["trades"].has_symbols

    def rows_of(part: Part, raw: RawRows, kind: str, field: str) -> Iterator[tuple[int, Name]]:
        decoder, column = part.decoders[kind], part.lookups[kind].column(raw, field)
        symbols = decoder.symbol_cells(raw)
        for row in pc.indices_nonzero(pc.is_in(column.spans.to_arrow(), spellings)).to_pylist():
            yield row, (decoder.symbol_name(symbols.cell(row)) if has_symbols else None, as_listed(column.cell(row)))

    said: defaultdict[Name, list[int]] = defaultdict(list)
    for part, raw, answers in _answers(reports):
        for row, name in rows_of(part, raw, "trades", "order_id"):
            if answers[row] != Answer.OTHER or not said[name]:  # any first report shows that the order entered
                said[name].append(answers[row])
    entered: defaultdict[Name, list[int]] = defaultdict(list)
    amended = set()
    for part, stretch, wanted in orders.pieces(set()):
        raw = part.raw_by_kind(stretch, wanted, Account())["orders"]
        codes = commands.of(raw, part.lookups["orders"])
        for row, name in rows_of(part, raw, "orders", "id"):
            if codes[row] in (Command.UPDATE, Command.DELETE):
                amended.add(name[1])
            else:
                entered[name].append(raw.places[row])
    for name in (name for name in entered if name[1] in amended):
        del said[name][acknowledges:]
    pairs = (pair for name, own in entered.items() for pair in zip(own, said[name], strict=False))
    return frozenset(place for place, answer in pairs if answer == Answer.REJECTED)


def _answers(reports: Log) -> Iterator[tuple[Part, RawRows, memoryview]]:
    """Yields each piece's rows, reports and all, with the `Answer` that each gives."""
    for part, stretch, wanted in reports.pieces(set()):
        lookup, raw = part.lookups["trades"], RawRows.of(part.table.parse(stretch, wanted), part.start)
        raw = routing.without_skipped(raw, "trades", lookup, Account())
        yield part, raw, routing.answers(raw, lookup)
