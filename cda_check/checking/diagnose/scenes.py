"""Takes down what is known about a fault on the spot, since the replay moves on and overwrites it."""

from collections import Counter
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field
from typing import NamedTuple

from cda_check.checking.compare.survey import Survey
from cda_check.exchange.market import Market
from cda_check.exchange.terms import Terms
from cda_check.logs.closing_book import Listed
from cda_check.model import NO_TAKER, NONE, NOWHERE, Command, OrderType, Side, State, TimeInForce

DEPTH = 5  # resting orders shown on each side


class TradeRow(NamedTuple):
    """A trade between two slots. An expected one has no place."""

    bid: int
    ask: int
    quantity: int
    price: int
    place: int = NOWHERE
    sequence: int = NONE
    taker: int = NO_TAKER
    flaw: int = 0
    last_sequence: int = NONE


class Party(NamedTuple):
    """An order as it was just before the matching."""

    name: str
    state: int
    side: int
    price: int
    open: int
    entered_at: int
    type: int
    time_in_force: int
    enters_later: bool
    terms: Terms


class Instruction(NamedTuple):
    """A row of the order log, as a finding shows it."""

    command: int
    name: str | None
    quantity: int = NONE
    price: int = NONE
    type: int = OrderType.LIMIT
    time_in_force: int = TimeInForce.GTC


@dataclass
class Fault:
    """One fault and its scene: the instruction, the expected and the logged trades, their orders and the book."""

    symbol: int
    position: int
    place: int  # nowhere if no instruction is to blame
    instruction: Instruction | None
    incoming: int
    expected: list[TradeRow]
    actual: list[TradeRow]
    parties: dict[int, Party] = field(default_factory=dict)
    book: tuple[list[int], list[int]] = field(default_factory=lambda: ([], []))
    rule: str | None = None  # where the trades alone do not tell
    bounds: tuple[int, int] = (NONE, NONE)  # of an auction's price, or of a turn's sequence
    listed: tuple[str, Listed | None] = ("", None)  # an id, and its row in the closing book
    cancelled: list[int] = field(default_factory=list)  # resting orders that self-trade prevention met
    next_trade: int = 0
    near: int = NOWHERE  # the place that the trade log had reached
    cut: set[int] = field(default_factory=set)  # if the trades end here, the symbols whose later ones are missing
    is_cut_of_all: bool = False  # and not of this symbol's trades alone
    is_absorbed: bool = False  # in an earlier cut


def traded(rows: Iterable[TradeRow]) -> Counter[tuple[int, int]]:
    """Returns the quantity that each (order, side) trades in these rows."""
    totals: Counter[tuple[int, int]] = Counter()
    for row in rows:
        totals[row.bid, Side.BID] += row.quantity
        totals[row.ask, Side.ASK] += row.quantity
    return totals


class Scenes:
    """Copies scenes out of the market."""

    def __init__(self, market: Market, survey: Survey) -> None:
        self.market = market
        self.survey = survey

    def scene(self, incoming: int, expected: Sequence[TradeRow], actual: list[TradeRow]) -> Fault:
        """Returns a fault for the instruction in hand, whose expected trades the market has just made."""
        market = self.market
        trades = [row for row in expected if row.quantity]
        fault = Fault(market.symbol, market.position, market.place, self.instruction(), incoming, trades, actual)
        for (order, _), quantity in traded(trades).items():
            party = self.party(order)
            fault.parties[order] = party._replace(state=State.RESTING, open=party.open + quantity)
        if incoming:
            self._restore_incoming(fault)
            fault.cancelled = [row.bid + row.ask - incoming for row in expected if not row.quantity]
            self.add_parties(fault, fault.cancelled)
        for side in (Side.BID, Side.ASK):
            fault.book[side].extend(self._best(fault.symbol, side, incoming, expected))
        self.add_parties(fault, [*fault.book[0], *fault.book[1], *(order for order, _ in traded(actual))])
        return fault

    def add_parties(self, fault: Fault, orders: Iterable[int]) -> None:
        """Adds to the fault those of these orders that it lacks, as they stand."""
        for order in orders:
            if order not in fault.parties:
                fault.parties[order] = self.party(order)

    def party(self, order: int) -> Party:
        """Returns a copy of the order as it stands."""
        found, terms = self.market.orders.at(order), Terms.from_buffer_copy(self.market.terms.at(order))
        enters_later = self.survey.first(order) > self.market.position
        about = found.state, found.side, found.price, found.open, found.entered_at, found.type, found.time_in_force
        return Party(self.market.orders.name(order), *about, enters_later, terms)

    def instruction(self) -> Instruction:
        """Returns a copy of the instruction in hand."""
        rows, row = self.market.rows, self.market.row
        if not Command.names_an_order(rows.command[row]):
            return Instruction(rows.command[row], None)
        cells = rows.quantity[row], rows.price[row], OrderType.or_limit(rows.type[row]), rows.time_in_force[row]
        return Instruction(rows.command[row], rows.id.name(row) or rows.orig_id.name(row), *cells)

    def _restore_incoming(self, fault: Fault) -> None:
        now = self.party(fault.incoming)
        before = fault.parties.get(fault.incoming, now)
        is_stopped = now.state in (
            State.KILLED,
            State.DROPPED,
            State.SELF_TRADE,
            State.TOO_LITTLE,
            State.DECREMENTED,
            State.UNPRICED,
        )
        fault.parties[fault.incoming] = before._replace(state=now.state if is_stopped else State.INCOMING)

    def _best(self, symbol: int, side: int, incoming: int, expected: Sequence[TradeRow]) -> list[int]:
        """Returns one side's best orders as they were before the matching: those that have just traded stood first."""
        orders = dict.fromkeys(row[side] for row in expected[: 20 * DEPTH] if row.bid != row.ask)
        order = self.market.best(symbol, side)
        while order and len(orders) <= DEPTH:
            orders[order] = None
            order = self.market.behind(order)
        return [order for order in orders if order != incoming][:DEPTH]
