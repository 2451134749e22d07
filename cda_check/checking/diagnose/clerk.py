"""Takes down the findings that a report will detail, and files the kinds that are too rare to be worth compiling."""

from collections import defaultdict
from collections.abc import Callable, Container
from dataclasses import replace
from typing import Any

from cda_check.checking.compare.closing_book import ClosingBook
from cda_check.checking.compare.verdict import OtherSymbols
from cda_check.checking.diagnose.scenes import Fault, Instruction, Scenes, TradeRow
from cda_check.checking.ledger.codes import Breach, rule_of
from cda_check.checking.ledger.ledger import Ledger
from cda_check.checking.ledger.shares import Shares
from cda_check.model import NONE, NOWHERE, Command, State

ENOUGH = 3  # findings past the last trade, to show that the log is cut short. Fewer may be faults of their own


def id_of(digest: int) -> str:
    """Returns a finding's id."""
    return f"{digest:016x}"


class Clerk:
    """Handles the ledger's calls. It keeps the scenes of the first `most` findings that are not accepted."""

    def __init__(self, ledger: Ledger, others: OtherSymbols, most: int, is_accepted: Callable[[Fault], bool]) -> None:
        self.ledger = ledger
        self.market = ledger.market
        self.docket = ledger.docket
        self.scenes = Scenes(ledger)
        self.others = others
        self.most = most
        self.is_accepted = is_accepted
        self.known: Container[str] = ()  # the ids of findings that are accepted, and so need no scene
        self.faults: dict[int, Fault] = {}  # by number
        self.accepted: set[int] = set()
        self.past_the_ends: defaultdict[int | None, list[int]] = defaultdict(list)  # of a symbol's trades, or of all
        self.cuts: defaultdict[int, set[int]] = defaultdict(set)  # the symbols of each
        ledger.takes_scenes = most > 0

    def take_down(self, finding: int, shares: Shares) -> None:
        """Keeps the scene of a wrong matching that has just been filed."""
        if id_of(self.docket.filed.at(finding).digest) in self.known:
            self.accepted.add(finding)
            return
        attribution, rehearsal = self.ledger.attribution, shares.rehearsal
        rows = [self.scenes.trade(number) for number in attribution.numbers()]
        fault = self.scenes.scene(shares.incoming, rows, rehearsal)
        if shares is not self.ledger.shares:
            self._set_trusted_apart(fault)
        if shares.is_auction:
            fault.rule, fault.bounds = "auction", (rehearsal.lowest, rehearsal.highest)
        if fault.place and fault.place == self.market.place and self.docket.position == self.market.position:
            fault.instruction = self.scenes.instruction()
        elif fault.place:
            entered = [order for order in rows[0][:2] if fault.parties[order].state != State.UNSEEN]
            self._blame(fault, max(entered, key=lambda order: self.ledger.schedule.moments.at(order).position))
        self._keep(finding, fault)

    def past_the_end(self, finding: int) -> None:
        """Hears of a finding after which its symbol has no trades. Enough of those are one: the log is cut short."""
        has_log_ended = self.ledger.backlog.is_spent(self.ledger.attribution.count)
        is_of_all = has_log_ended and self.docket.position > self.others.last_matching
        findings = self.past_the_ends[None if is_of_all else self.market.symbol]
        findings.append(finding)
        # An empty trade log is more likely the wrong file than a cut.
        if findings[0] in self.cuts or (len(findings) == ENOUGH and self.docket.agreed):
            cut = findings[0]
            for each in findings[-ENOUGH:]:
                self.docket.absorb(each, cut)
                self.cuts[cut].add(self.docket.filed.at(each).symbol)
                if each != cut:
                    self.faults.pop(each, None)
                    self.accepted.discard(each)
            if cut in self.faults:
                self.faults[cut].cut, self.faults[cut].is_cut_of_all = self.cuts[cut], is_of_all
            self.ledger.takes_scenes = len(self.faults) < self.most

    def duplicate(self, order: int) -> None:
        """Files a new order that has a live order's id. If that one is in dispute, it may have left, and now does."""
        finding = self.market.orders.dispute_of(order)
        if finding and self.docket.filed.at(finding).breach != Breach.DUPLICATE_ID:
            self.market.withdraw(order, State.FILLED)
            return
        fault = self.scenes.scene(0, [])
        fault.rule, fault.incoming, fault.instruction = "duplicate-id", order, self.scenes.instruction()
        self.scenes.add_parties(fault, [order])
        self.ledger.blame.doubt(order, self._file(Breach.DUPLICATE_ID, fault, [order]))

    def early(self, order: int) -> None:
        """Files a matching that has a trade numbered before its instruction."""
        self._file_out_of_time(order, bounds=(self.market.rows.sequence[self.market.row], NONE))

    def untimely(self, order: int) -> None:
        """Files a matching that has a trade stamped before its instruction, or too long after it."""
        deadline = self.ledger.canonical.deadline
        self._file_out_of_time(order, stamp=(deadline.time, deadline.fraction))

    def late(self, _: int) -> None:
        """Files a matching that has a trade numbered after the symbol's next instruction, which is the one in hand."""
        case, backlog = self.docket.cases.at(self.market.symbol), self.ledger.backlog
        number, end, rows = case.first_trade, backlog.first(self.market.symbol), []
        while number and not 0 < end <= number:  # a trade that has left the backlog still points at the next
            rows.append(self.scenes.trade(number))
            number = backlog.trades.at(number).next
        if rows:
            self.docket.blame(case.position, case.place, case.time, case.fraction)
            fault = self.scenes.scene(case.order, rows)
            fault.expected = [TradeRow(*row[:4]) for row in rows]
            fault.rule, fault.bounds = "late-trade", (NONE, self.market.rows.sequence[self.market.row])
            self._blame(fault, case.order)
            self._file(Breach.LATE_TRADE, fault, [party for row in rows for party in row[:2]])

    def compare_book(self, book: ClosingBook) -> None:
        """Files each difference from the closing book. An order in dispute may be anything in the venue's book."""
        market = self.market
        disputed = {
            (fault.symbol, book.name_of(party.name))
            for fault in self.faults.values()
            for order, party in fault.parties.items()
            if any(order in row[:2] for row in fault.expected + fault.actual)
        }
        for symbol, name, slot, listed in list(book.differences(market)):
            market.turn_to(symbol)
            is_given_up = market.books.at(symbol).set_aside_at or self.docket.cases.at(symbol).cut
            if is_given_up or market.orders.dispute_of(slot) or (not slot and (symbol, name) in disputed):
                continue
            fault = Fault(symbol, market.position, listed.place if listed else NOWHERE, None, 0, [], [])
            fault.rule, fault.listed = "closing-book", (name, listed)
            if slot:
                self.scenes.add_parties(fault, [slot])
                fault.place = fault.parties[slot].entered_at
                self._blame(fault, slot)
            self.docket.blame(market.position, fault.place, NONE, 0)
            self.docket.describe(Breach.CONSERVATION)
            for byte in name.encode(errors="surrogateescape"):
                self.docket.digest.add(byte)
            self.docket.describe_terms(*((listed.quantity, listed.price) if listed else (NONE, NONE)))
            self._keep(self.docket.file(Breach.CONSERVATION), fault)

    def _file_out_of_time(self, order: int, **ground: Any) -> None:
        rows = [self.scenes.trade(number) for number in self.ledger.attribution.numbers()]
        fault = self.scenes.scene(order, rows, self.ledger.due)
        fault = replace(fault, rule="late-trade", instruction=self.scenes.instruction(), **ground)
        self._file(Breach.LATE_TRADE, fault, [party for row in rows for party in row[:2]])

    def _set_trusted_apart(self, fault: Fault) -> None:
        """Leaves in the fault only the trades that are its ground, where it was judged without the disputed orders."""
        side, rows, fault.actual = 1 - fault.parties[fault.incoming].side, fault.actual, []
        for at, row in enumerate(rows):
            price = fault.parties[row[side]].price
            if not self.ledger.attribution.claims.at(at).is_trusted:
                fault.actual.append(row)
            elif row.price not in (NONE, price) and fault.parties[row[side]].state == State.RESTING:
                fault.actual.append(row)
                fault.expected.append(TradeRow(*row[:3], price))
            else:
                fault.trusted.append(row)
        shares = (self.ledger.shares.table.at(number) for number in range(1, self.ledger.shares.count + 1))
        fault.lacks_disputed = any(
            share.got < share.due and share.side == side and self.market.orders.dispute_of(share.slot)
            for share in shares
        )

    def _blame(self, fault: Fault, order: int) -> None:
        """Attributes the fault to an earlier entry of this order, or to an uncross if the order is 0."""
        party = fault.parties.get(order)
        fault.incoming = order
        fault.instruction = Instruction(party.side, party.name) if party else Instruction(Command.UNCROSS, None)

    def _file(self, breach: int, fault: Fault, orders: list[int]) -> int:
        if finding := self.docket.same_instruction():
            return finding
        self.docket.describe(breach)
        for order in orders:
            self.docket.digest.add_id(order)
        finding = self.docket.file(breach)
        self._keep(finding, fault)
        return finding

    def _keep(self, finding: int, fault: Fault) -> None:
        filed = self.docket.filed.at(finding)
        fault.number, fault.id, fault.breach = finding, id_of(filed.digest), rule_of(filed.breach)
        if self.is_accepted(fault):
            self.accepted.add(finding)
        elif len(self.faults) < self.most:
            self.faults[finding] = fault
        self.ledger.takes_scenes = len(self.faults) < self.most
