"""Makes whole trades from a trade log that has one row for each fill."""

import pyarrow as pa
import pyarrow.compute as pc

from cda_check.exchange import batches
from cda_check.logs import cutting as cut
from cda_check.logs.context import FillRow, FillRows
from cda_check.logs.decode import kernels
from cda_check.logs.decode.raw import Column
from cda_check.logs.decode.scales import DIGITS, Scale
from cda_check.logs.normalise.pairing import Pairing
from cda_check.model import NONE, Flaw, Side
from cda_check.model.codes import NO_PARTNER, RowFate
from cda_check.native import arrays, vectors

MAX_EXPLAINED = 20_000  # a diagnosis gives up before it has met more
_KEPT = ("place", "symbol", "quantity", "price", "sequence", "timestamp", "fraction")


class Fills:
    """The stage that joins fills into trades. It keeps in `at_odds` the pairs of rows that disagree."""

    def __init__(self, at_odds: dict[int, FillRows], prices: Scale, judges_sequence: bool) -> None:
        self.judges_sequence = judges_sequence
        self.prices = prices
        self.at_odds = at_odds
        self.is_listed_twice: bool | None = None  # where rows have a counterparty
        self.folded = self.flawed = 0

    def step(self, rows: pa.RecordBatch, is_last: bool) -> tuple[pa.RecordBatch, pa.RecordBatch]:
        """Returns the trades that these fills make, and the rows that must wait. It is a `cutting.Step`."""
        names = rows.schema.names
        keys = _keys(rows)
        chains = batches.column(rows, "symbol")
        for key in keys or [chains]:
            finer = arrays.blank(rows.num_rows)
            vectors.regroup(chains, key, finer)
            chains = finer
        symbols = range(pc.max(cut.cells(rows, "symbol")).as_py() + 1)
        cents = arrays.of(10 ** min(max(0, self.prices.decimals(symbol) - 2), DIGITS) for symbol in symbols)
        pairing = Pairing(rows, chains, cents, bool(keys), is_last)
        if "counterparty_id" in names and self.is_listed_twice is None:
            if rows.num_rows < 1000 and not is_last:
                return rows.slice(0, 0), rows
            self.is_listed_twice = _has_mirrored_rows(rows)
        if self.is_listed_twice is False:
            others = cut.with_names(rows, {"counterparty_id": "order_id"})
            return _trades(rows, others, arrays.zeros(len(rows))), rows.slice(0, 0)
        pairing.run()
        firsts, seconds, quantities, flaws = (
            memoryview(each)[: pairing.count]
            for each in (pairing.firsts, pairing.seconds, pairing.quantities, pairing.flaws)
        )
        first, second = cut.with_columns(cut.take(rows, firsts), {"quantity": quantities}), cut.take(rows, seconds)
        held = cut.having(rows, memoryview(pairing.fate), RowFate.WAITS)
        self.folded += vectors.count(memoryview(pairing.fate), RowFate.FOLDED) - pairing.count
        self.flawed += pairing.count - vectors.count(flaws, 0)
        for row in arrays.rows_with(flaws, Flaw.SIDES_DIFFER)[: max(0, MAX_EXPLAINED - len(self.at_odds))]:
            sides = _side(first, row), _side(second, row)
            self.at_odds[sides[0].place] = sides
        trades = _trades(first, _unless_lone(second, flaws), flaws)
        if self.judges_sequence:  # each side's row must be numbered in turn
            both = cut.cells(first, "sequence"), cut.cells(second, "sequence")
            ends = {"sequence": pc.min_element_wise(*both), "last_sequence": pc.max_element_wise(*both)}
            trades = cut.with_columns(trades, {name: arrays.view(cells) for name, cells in ends.items()})
        return trades, held


def _keys(rows: pa.RecordBatch) -> list[memoryview]:
    if "match_id" in rows.schema.names:
        return [batches.column(rows, "match_id")]
    if "counterparty_id" in rows.schema.names:
        pair = rows["order_id"], rows["counterparty_id"]
        return [arrays.view(pc.min_element_wise(*pair)), arrays.view(pc.max_element_wise(*pair))]
    return []


def _has_mirrored_rows(rows: pa.RecordBatch) -> bool:
    """Returns whether any two orders are also listed the other way round. If not, each row is a whole trade."""
    pairs = set(zip(*(batches.column(rows, name) for name in ("symbol", "order_id", "counterparty_id")), strict=True))
    return any((symbol, other, own) in pairs for symbol, own, other in pairs)


def _side(rows: pa.RecordBatch, row: int) -> FillRow:
    return FillRow(*(batches.column(rows, name)[row] for name in FillRow._fields))


def _unless_lone(second: pa.RecordBatch, flaws: memoryview) -> pa.RecordBatch:
    if not vectors.count(flaws, Flaw.LONE_FILL):
        return second
    key, is_lone = arrays.blank(1), pc.equal(arrays.to_arrow(flaws), Flaw.LONE_FILL)
    kernels.ids(*Column.constant(NO_PARTNER, 1).text, True, key)
    blanks = {"order_id": key[0], "order_id_text": NO_PARTNER.encode(), "role": NONE, "side": NONE}
    return pa.record_batch(
        {name: pc.if_else(is_lone, blank, cut.cells(second, name)) for name, blank in blanks.items()}
    )


def _trades(first: pa.RecordBatch, second: pa.RecordBatch, flaws: memoryview) -> pa.RecordBatch:
    """Returns one trade for each pair of rows, with the quantity, price and time of the first."""
    side, role, other_role = cut.cells(first, "side"), cut.cells(first, "role"), cut.cells(second, "role")
    is_ask = pc.equal(side, Side.ASK)
    columns = {name: first[name] for name in _KEPT if name in first.schema.names}
    for suffix in ("", "_text") if "order_id_text" in (*first.schema.names, *second.schema.names) else ("",):
        own, other = (cut.cells(rows, "order_id" + suffix) for rows in (first, second))
        columns |= {
            "bid_id" + suffix: pc.if_else(is_ask, other, own),
            "ask_id" + suffix: pc.if_else(is_ask, own, other),
        }
    if "timestamp" in second.schema.names:
        columns |= {f"other_{name}": cut.cells(second, name) for name in ("timestamp", "fraction")}
    columns["is_unsided"] = pc.equal(side, NONE).cast(pa.int64())
    flaw = pc.max_element_wise(arrays.to_arrow(flaws), cut.cells(first, "flaw"))
    if "role" in first.schema.names:
        is_taker = pc.if_else(pc.equal(role, NONE), pc.equal(other_role, 0), pc.equal(role, 1))
        taker = pc.if_else(pc.equal(is_taker, is_ask), Side.ASK, Side.BID)
        columns["taker_side"] = pc.if_else(pc.equal(pc.max_element_wise(role, other_role), NONE), NONE, taker)
        are_alike = pc.and_(pc.and_(pc.equal(role, other_role), pc.not_equal(role, NONE)), pc.equal(flaw, 0))
        flaw = pc.if_else(are_alike, Flaw.TAKER_IS_NO_PARTY, flaw)
    return pa.record_batch(columns | {"flaw": flaw})
