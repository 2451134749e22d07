"""Takes down what is known about a fault on the spot, since the replay moves on and overwrites it."""

from collections import Counter
from collections.abc import Iterable
from dataclasses import dataclass, field
from typing import NamedTuple

from cda_check.checking.ledger.codes import INCOMING
from cda_check.checking.ledger.ledger import Ledger
from cda_check.checking.ledger.rehearsal import Rehearsal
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
    is_disputed: bool = False


class Instruction(NamedTuple):
    """A row of the order log, as a finding shows it."""

    command: int
    name: str | None
    quantity: int = NONE
    price: int = NONE
    type: int = OrderType.LIMIT
    time_in_force: int = TimeInForce.GTC
    owner: int = 0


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
    near: int = NOWHERE  # the place that the trade log had reached
    cut: set[int] = field(default_factory=set)  # if the trades end here, the symbols whose later ones are missing
    is_cut_of_all: bool = False  # and not of this symbol's trades alone
    trusted: list[TradeRow] = field(default_factory=list)  # the instruction's other trades, with disputed orders
    lacks_disputed: bool = False  # disputed orders were due to trade, and the expected trades pass over them
    time: tuple[int, int] = (NONE, 0)
    stamp: tuple[int, int] | None = None  # of a trade that is too early or too late for --max-delay
    steps: dict[int, list[tuple[int, int]]] = field(default_factory=dict)  # of an allocation: each, with what it gave
    last_price: int = NONE
    breach: str | None = None  # the rule that the finding names, once it is filed
    number: int = 0
    id: str = ""
    wrong_matchings: int = 0


def traded(rows: Iterable[TradeRow]) -> Counter[tuple[int, int]]:
    """Returns the quantity that each (order, side) trades in these rows."""
    totals: Counter[tuple[int, int]] = Counter()
    for row in rows:
        totals[row.bid, Side.BID] += row.quantity
        totals[row.ask, Side.ASK] += row.quantity
    return totals


class Scenes:
    """Copies scenes out of the ledger's market, before the trades in hand are booked."""

    def __init__(self, ledger: Ledger) -> None:
        self.market = ledger.market
        self.backlog = ledger.backlog
        self.schedule = ledger.schedule
        self.docket = ledger.docket

    def scene(self, incoming: int, actual: list[TradeRow], rehearsal: Rehearsal | None = None) -> Fault:
        """Returns a fault for the instruction that the docket blames, whose due trades the rehearsal has found."""
        docket, symbol = self.docket, self.market.symbol
        due = [TradeRow(*fill) for fill in rehearsal.matching()] if rehearsal else []
        expected = [row for row in due if row.quantity]
        fault = Fault(symbol, docket.position, docket.place, None, incoming, expected, actual)
        fault.time = docket.time, docket.fraction
        fault.last_price = self.market.books.at(symbol).last_price
        for order, step, quantity in rehearsal.grants() if rehearsal else ():
            fault.steps.setdefault(order, []).append((step, quantity))
        head = self.backlog.first(symbol)
        fault.near = self.backlog.trades.at(head).place if head else NOWHERE
        for side in (Side.BID, Side.ASK):
            fault.book[side].extend(self._best(symbol, side))
        self.add_parties(fault, [*(order for order, _ in traded(due + actual)), *fault.book[0], *fault.book[1]])
        self.add_parties(fault, [incoming] * bool(incoming))
        if incoming and rehearsal and rehearsal.copies:
            fault.cancelled = [row.bid + row.ask - incoming for row in due if not row.quantity]
            self._add_fates(fault, rehearsal)
        return fault

    def add_parties(self, fault: Fault, orders: Iterable[int]) -> None:
        """Adds to the fault those of these orders that it lacks, as they stand."""
        for order in orders:
            if order not in fault.parties:
                fault.parties[order] = self.party(order)

    def party(self, order: int) -> Party:
        """Returns a copy of the order as it stands."""
        orders = self.market.orders
        found = orders.at(order)
        terms = Terms() if found.state == State.UNSEEN else Terms.from_buffer_copy(self.market.terms.at(order))
        about = found.state, found.side, found.price, found.open, found.entered_at, found.type, found.time_in_force
        return Party(orders.name(order), *about, self.schedule.is_unborn(order), terms, bool(orders.dispute_of(order)))

    def trade(self, number: int) -> TradeRow:
        """Returns a copy of the logged trade with this number."""
        found = self.backlog.trades.at(number)
        bid, ask = self.backlog.party(number, Side.BID), self.backlog.party(number, Side.ASK)
        terms = found.quantity, found.price, found.place, found.sequence, found.taker, found.flaw, found.last_sequence
        return TradeRow(bid, ask, *terms)

    def instruction(self) -> Instruction:
        """Returns a copy of the instruction in hand."""
        rows, row = self.market.rows, self.market.row
        if not Command.names_an_order(rows.command[row]):
            return Instruction(rows.command[row], None, owner=rows.owner[row])
        cells = rows.quantity[row], rows.price[row], OrderType.or_limit(rows.type[row]), rows.time_in_force[row]
        return Instruction(rows.command[row], rows.id.name(row) or rows.orig_id.name(row), *cells, rows.owner[row])

    def _add_fates(self, fault: Fault, rehearsal: Rehearsal) -> None:
        """Notes what the rules make of the incoming order, and of those that self-trade prevention meets."""
        for copy in range(1, rehearsal.copies + 1):
            order, found = rehearsal.origins.at(copy).slot, rehearsal.market.orders.at(copy)
            if copy == INCOMING:
                state = found.state if State.is_turned_away(found.state) else State.INCOMING
                party = fault.parties[order]._replace(state=state, price=found.price, type=found.type)
                fault.parties[order] = party._replace(open=found.open + rehearsal.traded)
            elif order in fault.cancelled:
                fault.parties[order] = fault.parties[order]._replace(state=found.state, open=found.open)
            else:
                continue
            fault.parties[order].terms.left_at = self.market.place

    def _best(self, symbol: int, side: int) -> list[int]:
        orders = [self.market.best(symbol, side)]
        while orders[-1] and len(orders) < DEPTH:
            orders.append(self.market.behind(orders[-1]))
        return list(filter(None, orders))
