"""The findings so far, and the count of wrong matchings under each and in each step of the day."""

from __future__ import annotations

import ctypes
from collections.abc import Callable
from hashlib import blake2b

from cda_check.checking.ledger.codes import STEPS
from cda_check.checking.ledger.digest import Digest
from cda_check.checking.ledger.schedule import Schedule
from cda_check.checking.ledger.time_span import TimeSpan
from cda_check.logs.context import Context
from cda_check.model import NONE, Unit
from cda_check.model.places import LINE_BITS
from cda_check.native.id_table import IdTable
from cda_check.native.pages import Pages
from cda_check.native.records import Tiny, record

# After this many findings, see whether enough of the logs has agreed for more to mean anything.
SYMBOL_PATIENCE = 1_000
PATIENCE = 10_000
HOPELESS = 4  # findings for each agreement


@record
class Filed(ctypes.Structure):
    """One finding."""

    digest: int
    symbol: int
    position: int
    breach: int
    wrong_matchings: int
    is_sure: int  # the log seems to tell what the engine did, so the book as logged is the exchange's own
    step: int
    absorbed_by: int  # the finding which says that the trade log is cut short, if this is one of the gaps
    likeness: int  # its traits and favoured owner, as `Likenesses` packs them


@record
class SymbolCase(ctypes.Structure):
    """One symbol's part in the diagnosis."""

    seed: int  # of its findings' ids
    price_decimals: int
    quantity_decimals: int
    findings: int
    wrong_matchings: int
    latest: int  # finding
    agreed: int  # matchings whose logged trades were all possible
    doubts_price: int  # the finding that has left its last price in doubt, until the next trade
    cut: int  # the finding which says that its trades are missing from here on
    # With a shared sequence, its latest instruction that made the right trades:
    first_trade: int
    order: int
    position: int
    place: int
    time: int
    fraction: int


@record
class TimelineStep(ctypes.Structure):
    """One step of the timeline."""

    wrong_matchings: int
    findings: int


@record
class Judged(ctypes.Structure):
    """What is known of one instruction."""

    is_wrong: Tiny


class JudgedInstructions(Pages):
    """The `Judged` record of each instruction, by position."""

    at: Callable[[int], Judged]
    kind = Judged


class FiledFindings(Pages):
    """The `Filed` records, from 1."""

    at: Callable[[int], Filed]
    kind = Filed


class SymbolCases(Pages):
    """The `SymbolCase` of each symbol."""

    at: Callable[[int], SymbolCase]
    kind = SymbolCase


class Steps(Pages):
    """The `TimelineStep` records of the timeline."""

    at: Callable[[int], TimelineStep]
    kind = TimelineStep


class Docket:
    """Files findings, and abandons symbols in which almost nothing agrees.

    `position`, `place`, `time` and `fraction` are those of the instruction that is blamed for the matching in hand.
    """

    def __init__(self, schedule: Schedule, context: Context, agreed_elsewhere: int) -> None:
        self.schedule = schedule
        self.market = schedule.market
        self.digest = Digest(self.market.orders)
        self.digests = IdTable()
        self.filed = FiledFindings()
        self.steps = Steps()
        self.instructions = JudgedInstructions()
        self.cases = SymbolCases()
        self.symbols = max(1, len(context.symbols.names))
        self.cases.reserve(self.symbols)
        for symbol in range(self.symbols):
            case = self.cases.at(symbol)
            name = (context.symbol_name(symbol) or "").encode(errors="surrogateescape")
            case.seed = int.from_bytes(blake2b(name, digest_size=7).digest())
            case.price_decimals = context.plan.scales[Unit.PRICE].decimals(symbol)
            case.quantity_decimals = context.plan.scales[Unit.QUANTITY].decimals(symbol)
        self.agreed = agreed_elsewhere
        self.count = self.wrong_matchings = 0
        self.position = self.place = self.fraction = 0
        self.time = NONE
        self.span = TimeSpan()  # of the wrong matchings
        self.is_abandoned = False

    def blame_row(self) -> None:
        """Blames the instruction in hand."""
        row = self.market.row
        self.blame(
            self.market.position, self.market.place, self.market.rows.timestamp[row], self.market.rows.fraction[row]
        )

    def blame(self, position: int, place: int, time: int, fraction: int) -> None:
        self.position, self.place, self.time, self.fraction = position, place, time, fraction

    def agree(self) -> None:
        """Counts a matching whose logged trades are possible ones."""
        self.agreed += 1
        self.cases.at(self.market.symbol).agreed += 1

    def remember(self, order: int, first_trade: int) -> None:
        """Notes the instruction in hand, whose trades the symbol's next one may show to be late."""
        case = self.cases.at(self.market.symbol)
        if case.position != self.position:
            case.order, case.first_trade, case.position, case.place = order, first_trade, self.position, self.place
            case.time, case.fraction = self.time, self.fraction

    def absorb(self, finding: int, cut: int) -> None:
        """Counts a finding, and all later wrong matchings of its symbol, under the one for a cut."""
        filed = self.filed.at(finding)
        self.cases.at(filed.symbol).cut = cut
        if finding != cut and not filed.absorbed_by:
            filed.absorbed_by = cut
            self.filed.at(cut).wrong_matchings += filed.wrong_matchings
            self.steps.at(filed.step).findings -= 1

    def same_instruction(self) -> int:
        """Returns the finding that the blamed instruction already has, or 0."""
        latest: int = self.cases.at(self.market.symbol).latest
        return latest if self.place and self.filed.at(latest).position == self.position else 0

    def is_sure(self, finding: int) -> bool:
        return self.filed.at(finding).is_sure != 0

    def describe(self, breach: int) -> None:
        """Begins the digest of a new finding. With no time, only its line tells it from the like on another day."""
        self.digest.begin(self.cases.at(self.market.symbol).seed)
        self.digest.add(breach)
        self.digest.add(self.time)
        self.digest.add(self.fraction if self.time != NONE else self.place - (self.place >> LINE_BITS << LINE_BITS))

    def describe_terms(self, quantity: int, price: int) -> None:
        self.digest.add_decimal(quantity, self.cases.at(self.market.symbol).quantity_decimals)
        self.digest.add_decimal(price, self.cases.at(self.market.symbol).price_decimals)

    def file(self, breach: int) -> int:
        """Files a finding under the digest, and returns its number."""
        while self.digests.find_number(0, self.digest.value()):
            self.digest.add(0)
        self.count = self.digests.add_number(0, self.digest.value())
        self.filed.reserve(self.count)
        filed = self.filed.at(self.count)
        filed.digest, filed.symbol, filed.position = self.digest.value(), self.market.symbol, self.position
        filed.breach = breach
        filed.step = self._step()
        self.steps.at(filed.step).findings += 1
        case = self.cases.at(self.market.symbol)
        case.latest = self.count
        case.findings += 1
        if not case.findings % SYMBOL_PATIENCE and HOPELESS * case.agreed < case.findings:
            self._abandon(self.market.symbol)
        for symbol in range(self.symbols if not self.count % PATIENCE and HOPELESS * self.agreed < self.count else 0):
            self._abandon(symbol)
        return self.count

    def count_wrong(self, finding: int) -> bool:
        """Counts the blamed instruction as a wrong matching under this finding. Returns False if it is one already."""
        if self.place:
            self.instructions.reserve(self.position)
            if self.instructions.at(self.position).is_wrong:
                return False
            self.instructions.at(self.position).is_wrong = 1
        self.wrong_matchings += 1
        self.cases.at(self.market.symbol).wrong_matchings += 1
        self.filed.at(self.filed.at(finding).absorbed_by or finding).wrong_matchings += 1
        self.steps.at(self._step()).wrong_matchings += 1
        self.span.cover(self.time, self.fraction)
        return True

    def seems_unrelated(self) -> bool:
        """Returns whether so little agrees that the two logs may not belong together."""
        return self.is_abandoned or (self.count >= 10 and self.count > HOPELESS * self.agreed)

    def _step(self) -> int:
        share = (self.position - 1.0) / self.schedule.position
        if self.time != NONE and self.schedule.day.has_length():
            share = self.schedule.day.share(self.time, self.fraction)
        step = int(share * STEPS)
        return min(STEPS - 1, max(0, step))

    def _abandon(self, symbol: int) -> None:
        self.is_abandoned = True
        self.market.books.open(symbol)
        self.market.books.at(symbol).set_aside_at = self.market.position
