"""The findings so far, and the orders that they have put in dispute."""

from collections import defaultdict, deque
from collections.abc import Iterable

from cda_check.checking.compare.verdict import OtherSymbols
from cda_check.checking.diagnose.scenes import Fault
from cda_check.checking.diagnose.screening import Screening
from cda_check.model import OrderType, Side, State, TimeInForce

# After this many differences, see whether enough has agreed meanwhile for more findings to mean anything.
SYMBOL_PATIENCE = 1_000
PATIENCE = 10_000
HOPELESS = 4  # differences for each agreement
RECENT = 8  # disputed orders of a symbol that are still likely to stand at the top of its book


class Disputes:
    """Files findings, doubts and disputes their orders, and abandons symbols in which almost nothing agrees."""

    def __init__(self, screening: Screening, others: OtherSymbols) -> None:
        self.others = others
        self.screening = screening
        self.market = screening.market
        self.faults: list[Fault] = []
        self.latest: dict[int, int] = {}  # each symbol's last finding, counted from 1
        self.disputed: defaultdict[int, deque[int]] = defaultdict(lambda: deque(maxlen=RECENT))
        self.troubles = 0
        self.agreed_before: dict[int | None, int] = {}
        self.is_abandoned = False

    def finding_of(self, orders: Iterable[int]) -> int:
        """Returns the earliest finding that casts doubt on one of these orders, or 0."""
        return min(filter(None, (self.market.terms.at(order).finding for order in orders)), default=0)

    def file(self, fault: Fault, orders: Iterable[int]) -> int:
        """Makes the fault a finding, unless it follows from one, and returns the finding's number.

        It follows from one if it shares a doubted order, or the instruction.
        """
        finding = self.finding_of(orders)
        latest = self.latest.get(fault.symbol, 0)
        if not finding and latest and fault.place and self.faults[latest - 1].position == fault.position:
            finding = latest
        if not finding:
            self.faults.append(fault)
            finding = self.latest[fault.symbol] = len(self.faults)
        self._count_trouble(fault.symbol)
        return finding

    def doubt(self, order: int, finding: int) -> None:
        """Marks the order as doubted: it stays as it is, but a later difference over it is no new finding."""
        terms = self.market.terms.at(order)
        terms.finding = terms.finding or finding
        self.market.orders.at(order).pins += 1

    def dispute(self, order: int, finding: int) -> None:
        """Takes the order out of our book, since the logs cannot say what is left of it.

        Its later trades are taken on trust.
        """
        found = self.market.orders.at(order)
        if self.screening.survey.first(order) or found.state != State.UNSEEN:
            self.doubt(order, finding)
        if found.state not in (State.UNSEEN, State.DISPUTED):
            self.market.withdraw(order, State.DISPUTED)
            if found.type != OrderType.MARKET and found.time_in_force not in (TimeInForce.IOC, TimeInForce.FOK):
                found.open = max(found.open, 1)  # it may be in the exchange's book, until it is deleted
                self.disputed[found.symbol].append(order)

    def dispute_stops(self, symbol: int, possible: list[int], certain: tuple[int, int] | None, finding: int) -> None:
        """Disputes the stops that some reading of the logs triggers, and another does not."""
        stops = self.market.stops
        for side in (Side.BID, Side.ASK) if possible else ():
            for stop in stops.reached(symbol, side, min(possible), max(possible)):
                if not certain or not stops.is_reached(stop, *certain):
                    self.dispute(stop, finding)

    def agreed(self) -> int:
        """Returns how many matchings have agreed, over all the symbols of this replay."""
        return sum(map(self.screening.backlog.agreed, range(self.screening.backlog.queues.count)))

    def seems_unrelated(self) -> bool:
        """Returns whether so little agrees that the two logs may not belong together."""
        agreed = self.agreed() + self.others.agreed
        return self.is_abandoned or (len(self.faults) >= 10 and self.troubles > HOPELESS * agreed)

    def _count_trouble(self, symbol: int) -> None:
        progress = self.screening.symbols.at(symbol)
        progress.troubles += 1
        self.troubles += 1
        if progress.troubles % SYMBOL_PATIENCE == 0:
            self._review(symbol, self.screening.backlog.agreed(symbol), SYMBOL_PATIENCE, [symbol])
        if self.troubles % PATIENCE == 0:
            so_far = self.others.agreed * self.market.position // max(1, self.others.orders)
            self._review(None, self.agreed() + so_far, PATIENCE, range(self.screening.symbols.count))

    def _review(self, scope: int | None, agreed: int, troubles: int, symbols: Iterable[int]) -> None:
        """Abandons these symbols if too little has agreed since the last review."""
        if HOPELESS * (agreed - self.agreed_before.get(scope, 0)) < troubles:
            self.is_abandoned = True
            for symbol in symbols:
                self.screening.symbols.at(symbol).is_abandoned = 1
        self.agreed_before[scope] = agreed
