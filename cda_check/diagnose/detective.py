"""Turns the differences that the watch meets into findings.

A trade that nothing expects stays in the backlog, since an update may yet explain it. It becomes a stray
only when it stands in the way of a later matching, and is then blamed on the scene noted when it came up.
"""

from __future__ import annotations

from collections.abc import Iterable
from dataclasses import replace
from itertools import islice, takewhile

from cda_check.diagnose.casebook import Casebook
from cda_check.diagnose.evidence import Fault, Instruction, Row, Witness, traded
from cda_check.diagnose.ledger import LOOK_AHEAD, Ledger, fit
from cda_check.diagnose.watch import Watch
from cda_check.model import codes
from cda_check.model.codes import NONE


class Detective:
    def __init__(self, watch: Watch) -> None:
        self.watch = watch
        self.market = watch.market
        self.backlog = watch.backlog
        self.beliefs = watch.beliefs
        self.ledger = Ledger(watch)
        self.witness = Witness(watch.market, watch.beliefs)
        self.casebook = Casebook(watch)
        self.suspects = self.ledger.suspects
        self.unknown = 0  # troubles over an id that the order book never enters

    # Events

    def duplicate(self, order: int) -> None:
        found = self.market.orders.records[order]
        if found.finding and self.casebook.faults[found.finding - 1].rule != "duplicate-id":
            self.casebook.dispute(order, found.finding)  # it may have left the exchange's book
            return
        fault = self.witness.scene(0, [], [])
        fault.rule, fault.incoming = "duplicate-id", order
        self.witness.add_parties(fault, [order])
        self.casebook.doubt(order, self._file(fault, []))

    def clear_way(self, order: int) -> None:
        """The order crosses the book, and the next trade is not one of its own."""
        symbol, own = self.market.symbol, self.market.orders.records[order]
        must_trade = own.time_in_force not in (codes.FOK, codes.POST_ONLY) and not own.owner
        while (head := self.backlog.first(symbol)) and order not in self.ledger.row(head)[:2]:
            best = self.market.first_crossed(order)
            if self.ledger.is_believable(head):
                self._resolve(symbol, head)
            elif not best or self.ledger.is_misnamed(head, order, best):
                break
            elif self.ledger.finds_own_trade(order, best) or (must_trade and self.ledger.is_due_suspect(head, best)):
                self._resolve(symbol, head)
            else:
                break

    def clear_way_for_uncross(self, _: int) -> None:
        symbol, records = self.market.symbol, self.market.orders.records
        while (head := self.backlog.first(symbol)) in self.suspects.get(symbol, {}):
            bid, ask = (records[order] for order in self.ledger.row(head)[:2])
            if bid.state == ask.state == codes.RESTING and bid.price >= ask.price:
                break
            self._resolve(symbol, head)

    def suspect(self, order: int) -> None:
        """The order's matching is complete, and the next trade has it too."""
        symbol = self.market.symbol
        head = self.backlog.first(symbol)
        extra = list(
            takewhile(lambda trade: self.ledger.has(trade, order), islice(self.ledger.waiting(symbol), LOOK_AHEAD))
        )
        fault = self._scene(order, self.ledger.between(self.watch.head, head))
        self.witness.add_parties(fault, (party for trade in extra for party in self.ledger.row(trade)[:2]))
        earlier, row = self.suspects.get(symbol, {}).get(head), self.ledger.row(head)
        if not earlier or fit(row, fault) >= fit(row, earlier):
            self.suspects[symbol] = dict.fromkeys(extra, fault)

    def doubt(self, order: int) -> None:
        """The order rests, but a disputed order may have stopped it: it is post-only, or the owner is the same."""
        records = self.market.orders.records
        own = records[order]
        if own.time_in_force == codes.POST_ONLY and self.beliefs.survey.has_trades(order):
            return
        for other in self.casebook.disputed[own.symbol]:
            found = records[other]
            if (
                found.state == codes.DISPUTED
                and found.open
                and found.side != own.side
                and self.market.accepts(order, found.price)
                and (own.time_in_force == codes.POST_ONLY or own.owner == found.owner)
            ):
                self.casebook.doubt(order, found.finding)

    def differs(self, order: int, lowest: int, highest: int) -> None:
        symbol = self.market.symbol
        trades = self.ledger.logged_matching(order) if order else self.ledger.logged_auction()
        fault = self._scene(order, trades)
        fault.bounds = lowest, highest
        for trade in trades:
            self.backlog.remove(symbol, trade)
        fault.next_trade = self.backlog.first(symbol)
        self.unknown += any(map(self.ledger.has_unknown, trades))
        expected, actual = traded(fault.expected), traded(fault.actual)
        differing = [party for party, side in expected | actual if expected[party, side] != actual[party, side]]
        finding = self._file(fault, differing)
        if self.casebook.faults[finding - 1] is not fault:
            self.beliefs.disputed += len(trades)
        for party in differing:
            self.casebook.dispute(party, finding)
        ours = [row.price for row in fault.expected]
        theirs = self._prices(fault)
        certain = (max(min(ours), min(theirs)), min(max(ours), max(theirs))) if ours and theirs else None
        self.casebook.dispute_stops(symbol, ours + theirs, certain, finding)

    def early(self, order: int) -> None:
        fault = self._scene(order, self.ledger.between(self.watch.head, self.backlog.first(self.market.symbol)))
        fault.rule, fault.bounds = "late-trade", (self.market.rows.sequence[self.market.row], NONE)
        self._file(fault, [])

    def late(self, _: int) -> None:
        """The fault lies with the instruction before the one in hand, and the book has not changed since."""
        case = self.watch.cases[self.market.symbol]
        if not case.is_abandoned and case.trade:
            trades = self.ledger.between(case.trade, self.backlog.first(self.market.symbol))
            rows = [self.ledger.row(trade) for trade in trades]
            fault = self.witness.scene(case.order, [Row(*row[:4]) for row in rows], rows)
            fault.rule, fault.bounds = "late-trade", (NONE, self.market.rows.sequence[self.market.row])
            self._blame(fault, case.order, case.line, case.position)
            self._file(fault, [])

    def finish(self) -> None:
        for symbol, case in enumerate(self.watch.cases):
            while not case.is_abandoned and (head := self.backlog.first(symbol)):
                self._resolve(symbol, head)

    # Filing

    def _resolve(self, symbol: int, trade: int) -> None:
        """Take a trade out of the way: believe it, or else it is a fault."""
        row = self.ledger.row(trade)
        if not self.ledger.is_believable(trade):
            finding = self._file_stray(symbol, trade, row)
        else:
            self.beliefs.believe(symbol, trade)
            # It may have happened a while ago, so what has become of its orders since is in doubt.
            if finding := self.casebook.finding_of(row[:2]):
                for order in row[:2]:
                    self.casebook.doubt(order, finding)
        if finding and row.price != NONE:
            self.casebook.dispute_stops(symbol, [row.price], None, finding)

    def _file_stray(self, symbol: int, trade: int, row: Row) -> int:
        self.backlog.remove(symbol, trade)
        self.unknown += self.ledger.has_unknown(trade)
        fault = self.suspects.get(symbol, {}).get(trade) or self._scene_of_stray(symbol, trade, row)
        finding = self._file(fault, row[:2])
        filed = self.casebook.faults[finding - 1]
        if filed is fault or filed.next_trade == trade:
            filed.actual.append(row)
            self.witness.add_parties(filed, row[:2])
        else:
            self.beliefs.disputed += 1
        for order in row[:2]:
            self.casebook.dispute(order, finding)
        return finding

    def _scene_of_stray(self, symbol: int, trade: int, row: Row) -> Fault:
        """For a trade that no matching has met. It belongs to the later entry of its two orders."""
        fault = Fault(symbol, self.market.position, 0, None, 0, [], [], near=row.line)
        self.witness.add_parties(fault, row[:2])
        if self.ledger.is_premature(trade):
            return replace(fault, line=self.market.line, instruction=self.witness.instruction())
        if seen := [order for order in row[:2] if fault.parties[order].state != codes.UNSEEN]:
            later = max(seen, key=lambda order: abs(fault.parties[order].line))
            position = min(self.market.position, self.beliefs.survey.last(later))
            self._blame(fault, later, fault.parties[later].line, position)
        return fault

    def _blame(self, fault: Fault, order: int, line: int, position: int) -> None:
        party = fault.parties.get(order)
        fault.line, fault.position, fault.incoming = line, position, order
        fault.instruction = Instruction(party.side, party.name) if party else Instruction(codes.UNCROSS, None)

    def _scene(self, order: int, trades: Iterable[int]) -> Fault:
        expected = [Row(*fill) for fill in self.market.matching()]
        fault = self.witness.scene(order, expected, [self.ledger.row(trade) for trade in trades])
        fault.rule = None if order else "auction"
        return fault

    def _file(self, fault: Fault, orders: Iterable[int]) -> int:
        head = self.backlog.first(fault.symbol)
        fault.near = fault.near or (self.ledger.row(head).line if head else 0)
        return self.casebook.file(fault, orders)

    def _prices(self, fault: Fault) -> list[int]:
        """Of the logged trades, as far as they can be told."""
        prices = []
        for row in fault.actual:
            resting = fault.parties[row.ask if row.bid == fault.incoming else row.bid]
            if row.price != NONE or resting.state == codes.RESTING:
                prices.append(resting.price if row.price == NONE else row.price)
        return prices
