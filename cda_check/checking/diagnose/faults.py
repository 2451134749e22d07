"""Turns the differences that the screening holds back into findings.

A trade that nothing expects stays in the backlog, since an update may yet explain it. It becomes a stray
only when it stands in the way of a later matching, and is then blamed on the scene noted when it came up.
"""

from collections.abc import Iterable
from dataclasses import replace
from itertools import islice, takewhile

from cda_check.checking.compare.closing_book import ClosingBook
from cda_check.checking.compare.verdict import OtherSymbols
from cda_check.checking.diagnose.attribution import LOOK_AHEAD, Attribution, fit
from cda_check.checking.diagnose.cuts import Cuts
from cda_check.checking.diagnose.disputes import Disputes
from cda_check.checking.diagnose.focus import FOLLOWING, Focus
from cda_check.checking.diagnose.scenes import Fault, Instruction, Scenes, TradeRow, traded
from cda_check.checking.diagnose.screening import Screening
from cda_check.model import NONE, NOWHERE, Command, OrderType, State, TimeInForce
from cda_check.model.fields import BLOCKING


class FaultFinder:
    """Handles the events of `Differences`, and files the faults that it finds with `Disputes`."""

    def __init__(self, screening: Screening, others: OtherSymbols, focus: Focus | None) -> None:
        self.screening = screening
        self.focus = focus
        self.market = screening.market
        self.backlog = screening.backlog
        self.disputed_trades = screening.disputed_trades
        self.survey = screening.survey
        self.attribution = Attribution(screening)
        self.scenes = Scenes(screening.market, screening.survey)
        self.disputes = Disputes(screening, others)
        self.cuts = Cuts(self.disputes)
        self.suspects = self.attribution.suspects
        self.unknown: set[int] = set()  # the troubles' orders that the order log never enters

    # Events

    def duplicate(self, order: int) -> None:
        """Files a new order that has a live order's id. If another kind of finding doubts the live one, disputes it."""
        found = self.market.terms.at(order)
        if found.finding and self.disputes.faults[found.finding - 1].rule != "duplicate-id":
            self.disputes.dispute(order, found.finding)  # it may have left the exchange's book
            return
        fault = self.scenes.scene(0, [], [])
        fault.rule, fault.incoming = "duplicate-id", order
        self.scenes.add_parties(fault, [order])
        self.disputes.doubt(order, self._file(fault, []))

    def clear_way(self, order: int) -> None:
        """Takes away the trades that stand before the order's own.

        It is called when the order crosses the book, and the next trade is not one of its own.
        """
        symbol, own = self.market.symbol, self.market.orders.at(order)
        must_trade = (
            own.time_in_force not in (TimeInForce.FOK, TimeInForce.POST_ONLY)
            and own.listed_type != OrderType.OWN_BEST
            and not any(getattr(self.market.terms.at(order), name) for name in BLOCKING)
        )
        while (head := self.backlog.first(symbol)) and order not in self.attribution.row(head)[:2]:
            best = self.market.first_crossed(order)
            if self.attribution.can_trust(head):
                self._resolve(symbol, head)
            elif not best or self.attribution.is_misnamed(head, order, best):
                break
            elif self.attribution.finds_own_trade(order, best) or (
                must_trade and self.attribution.is_due_suspect(head, best)
            ):
                self._resolve(symbol, head)
            else:
                break

    def clear_way_for_uncross(self, _: int) -> None:
        """Takes away the suspects at the head of the backlog that cannot be the auction's trades."""
        symbol, orders = self.market.symbol, self.market.orders
        while (head := self.backlog.first(symbol)) in self.suspects.get(symbol, {}):
            bid, ask = (orders.at(order) for order in self.attribution.row(head)[:2])
            if bid.state == ask.state == State.RESTING and bid.price >= ask.price:
                break
            self._resolve(symbol, head)

    def suspect(self, order: int) -> None:
        """Notes as suspects the next trades that have this order, although its matching is complete."""
        symbol = self.market.symbol
        head = self.backlog.first(symbol)
        extra = list(
            takewhile(
                lambda trade: self.attribution.has(trade, order), islice(self.attribution.waiting(symbol), LOOK_AHEAD)
            )
        )
        fault = self._scene(order, self.attribution.between(self.screening.head, head))
        self.scenes.add_parties(fault, (party for trade in extra for party in self.attribution.row(trade)[:2]))
        earlier, row = self.suspects.get(symbol, {}).get(head), self.attribution.row(head)
        if not earlier or fit(row, fault) >= fit(row, earlier):
            self.suspects[symbol] = dict.fromkeys(extra, fault)

    def doubt(self, order: int) -> None:
        """Doubts a resting order that a disputed one may have stopped: it is post-only, or the owner is the same."""
        orders, terms = self.market.orders, self.market.terms
        own = orders.at(order)
        if own.time_in_force == TimeInForce.POST_ONLY and self.survey.has_trades(order):
            return
        for other in self.disputes.disputed[own.symbol]:
            found = orders.at(other)
            if (
                found.state == State.DISPUTED
                and found.open
                and found.side != own.side
                and self.market.accepts(order, found.price)
                and (own.time_in_force == TimeInForce.POST_ONLY or terms.at(order).owner == terms.at(other).owner)
            ):
                self.disputes.doubt(order, terms.at(other).finding)

    def differs(self, order: int, lowest: int, highest: int) -> None:
        """Files a matching that is not the logged one, and disputes the orders and stops on which the two differ."""
        symbol = self.market.symbol
        trades = self.attribution.logged_matching(order) if order else self.attribution.logged_auction()
        fault = self._scene(order, trades)
        fault.bounds = lowest, highest
        for trade in trades:
            self.backlog.remove(symbol, trade)
        fault.next_trade = self.backlog.first(symbol)
        self._note(symbol, fault.actual)
        if not fault.next_trade and self.cuts.absorbs(fault):
            return
        expected, actual = traded(fault.expected), traded(fault.actual)
        differing = [party for party, side in expected | actual if expected[party, side] != actual[party, side]]
        finding = self._file(fault, differing)
        if self.disputes.faults[finding - 1] is not fault:
            self.disputed_trades.trusted += len(trades)
        for party in differing:
            self.disputes.dispute(party, finding)
        ours = [row.price for row in fault.expected]
        theirs = self._prices(fault)
        certain = (max(min(ours), min(theirs)), min(max(ours), max(theirs))) if ours and theirs else None
        self.disputes.dispute_stops(symbol, ours + theirs, certain, finding)

    def early(self, order: int) -> None:
        """Files a matching that has a trade numbered before its instruction."""
        fault = self._scene(
            order, self.attribution.between(self.screening.head, self.backlog.first(self.market.symbol))
        )
        fault.rule, fault.bounds = "late-trade", (self.market.rows.sequence[self.market.row], NONE)
        self._file(fault, [])

    def late(self, _: int) -> None:
        """Files a matching that has a trade numbered after the symbol's next instruction.

        The fault lies with the instruction before the one in hand, and the book has not changed since.
        """
        case = self.screening.symbols.at(self.market.symbol)
        if not case.is_abandoned and case.trade:
            trades = self.attribution.between(case.trade, self.backlog.first(self.market.symbol))
            rows = [self.attribution.row(trade) for trade in trades]
            fault = self.scenes.scene(case.order, [TradeRow(*row[:4]) for row in rows], rows)
            fault.rule, fault.bounds = "late-trade", (NONE, self.market.rows.sequence[self.market.row])
            self._blame(fault, case.order, case.place, case.position)
            self._file(fault, [])

    def finish(self) -> None:
        """Excuses, takes on trust or files each trade that is left when the order log ends."""
        for symbol in range(self.screening.symbols.count):
            while not self.screening.symbols.at(symbol).is_abandoned and (head := self.backlog.first(symbol)):
                if self.screening.unseen.fits_after_window(head):
                    self.screening.unseen.excuse(head)
                else:
                    self._resolve(symbol, head)

    def compare_book(self, book: ClosingBook) -> None:
        """Files each difference from the closing book.

        An order that an earlier finding has put in doubt may be anything in the venue's book.
        """
        market = self.market
        doubted = {
            (market.orders.at(slot).symbol, book.name_of(market.orders.name(slot)))
            for fault in self.disputes.faults
            for slot in fault.parties
            if market.terms.at(slot).finding
        }
        for symbol, name, slot, listed in book.differences(market):
            is_excused = (
                (symbol, name) in doubted
                or market.terms.at(slot).finding
                or self.screening.symbols.at(symbol).is_abandoned
            )
            if not is_excused:
                fault = Fault(symbol, market.position, listed.place if listed else NOWHERE, None, 0, [], [])
                fault.rule, fault.listed = "closing-book", (name, listed)
                if slot:
                    self.scenes.add_parties(fault, [slot])
                    self._blame(fault, slot, fault.parties[slot].entered_at, market.position)
                self.disputes.faults.append(fault)

    # Filing

    def _resolve(self, symbol: int, trade: int) -> None:
        """Takes a trade out of the way: on trust if it can, or else as a fault."""
        row = self.attribution.row(trade)
        if not self.attribution.can_trust(trade):
            finding = self._file_stray(symbol, trade, row)
        elif not self.disputed_trades.has_disputed(trade):
            self.screening.unseen.excuse(trade)
            return
        else:
            self.disputed_trades.trust(symbol, trade)
            # It may have happened a while ago, so what has become of its orders since is in doubt.
            if finding := self.disputes.finding_of(row[:2]):
                for order in row[:2]:
                    self.disputes.doubt(order, finding)
        if finding and row.price != NONE:
            self.disputes.dispute_stops(symbol, [row.price], None, finding)

    def _file_stray(self, symbol: int, trade: int, row: TradeRow) -> int:
        """Files a trade that nothing explains, disputes its orders, and returns the finding's number."""
        self.backlog.remove(symbol, trade)
        self._note(symbol, [row])
        fault = self.suspects.get(symbol, {}).get(trade) or self._scene_of_stray(symbol, trade, row)
        finding = self._file(fault, row[:2])
        filed = self.disputes.faults[finding - 1]
        if filed is fault or filed.next_trade == trade:
            filed.actual.append(row)
            self.scenes.add_parties(filed, row[:2])
        else:
            self.disputed_trades.trusted += 1
        for order in row[:2] if row.quantity else ():
            self.disputes.dispute(order, finding)
        return finding

    def _scene_of_stray(self, symbol: int, trade: int, row: TradeRow) -> Fault:
        """Returns the scene for a trade that no matching has met. It belongs to the later entry of its two orders."""
        fault = Fault(symbol, self.market.position, NOWHERE, None, 0, [], [], near=row.place)
        self.scenes.add_parties(fault, row[:2])
        if self.attribution.is_premature(trade):
            return replace(fault, place=self.market.place, instruction=self.scenes.instruction())
        if seen := [order for order in row[:2] if fault.parties[order].state != State.UNSEEN]:
            later = max(seen, key=lambda order: fault.parties[order].entered_at)
            position = min(self.market.position, self.survey.last(later))
            self._blame(fault, later, fault.parties[later].entered_at, position)
        return fault

    def _blame(self, fault: Fault, order: int, place: int, position: int) -> None:
        """Attributes the fault to the entry of this order, or to an uncross if the order is 0."""
        party = fault.parties.get(order)
        fault.place, fault.position, fault.incoming = place, position, order
        fault.instruction = Instruction(party.side, party.name) if party else Instruction(Command.UNCROSS, None)

    def _scene(self, order: int, trades: Iterable[int]) -> Fault:
        expected = [TradeRow(*fill) for fill in self.market.matching()]
        fault = self.scenes.scene(order, expected, [self.attribution.row(trade) for trade in trades])
        fault.rule = None if order else "auction"
        return fault

    def _file(self, fault: Fault, orders: Iterable[int]) -> int:
        head = self.backlog.first(fault.symbol)
        fault.near = fault.near or (self.attribution.row(head).place if head else NOWHERE)
        return self.disputes.file(fault, orders)

    def _note(self, symbol: int, rows: list[TradeRow]) -> None:
        """Notes that these trades, or the lack of any, are not as expected: for the unknown ids, and for the focus."""
        self.unknown.update(order for row in rows for order in row[:2] if not self.survey.first(order))
        if self.focus:
            following = map(self.attribution.row, islice(self.attribution.waiting(symbol), FOLLOWING))
            self.focus.need(row.place for row in (*rows, *following))

    def _prices(self, fault: Fault) -> list[int]:
        """Returns the prices of the fault's logged trades, as far as they can be told."""
        prices = []
        for row in fault.actual:
            resting = fault.parties[row.ask if row.bid == fault.incoming else row.bid]
            if row.price != NONE or resting.state == State.RESTING:
                prices.append(resting.price if row.price == NONE else row.price)
        return prices
