"""Orders that a fill has passed over, which stay under suspicion until the instant is over.

Where a file has only the best few price levels, an order may have dropped out of them and been cancelled unseen.
It counts as skipped only if no better order has come since it did, or if a later record shows that it was still there.

Where a file does not mark a fill at another price than its order showed, a print later in the instant can reveal one.
"""

from collections import defaultdict
from typing import NamedTuple

from cda_check.feeds.codes import MAX_AHEAD, NO_SIDE, Action, Excuse, Standing
from cda_check.feeds.events import Events
from cda_check.feeds.findings import Findings
from cda_check.feeds.scenes import FeedFill, Scene, Shown
from cda_check.model import Side


class Suspect(NamedTuple):
    """A fill that seems out of turn, with its order, the orders ahead of it and the book at the time."""

    scene: Scene
    fill: FeedFill
    order: Shown
    ahead: list[Shown]
    is_away: bool = False  # the fill was at another price, and `ahead` has only the orders that beat that too


class BestPrices:
    """The prices on each side of one book that nothing has bettered, each with the place since when."""

    def __init__(self) -> None:
        self.unbettered: tuple[dict[int, int], ...] = ({}, {})  # rank to place, with the worst rank last
        self.adds: list[tuple[int, int, int]] = []  # still to come, with the next one last

    def follow(self, batch: Events) -> None:
        """Takes in the last batch's remaining adds, and keeps this batch's until they are reached."""
        self._catch_up(1 << 62)
        events = map(batch.at, reversed(range(batch.size)))
        self.adds = [(event.place, event.side, event.price) for event in events if event.action == Action.ADD]

    def has_stayed(self, order: Shown, now: int) -> bool:
        """Returns whether no better order has been added between this order and the place `now`."""
        self._catch_up(now)
        return (
            self.unbettered[order.side].get(-order.price if order.side == Side.BID else order.price, now) <= order.place
        )

    def _catch_up(self, now: int) -> None:
        while self.adds and self.adds[-1][0] < now:
            place, side, price = self.adds.pop()
            ranks, rank = self.unbettered[side], -price if side == Side.BID else price
            while ranks and next(reversed(ranks)) > rank:
                ranks.popitem()
            ranks.setdefault(rank, place)


class Skips:
    """The fills that are suspected of skipping an order, by book."""

    def __init__(self, findings: Findings) -> None:
        self.findings = findings
        self.books = findings.books
        self.depth = None if findings.feed.shows_all_levels else BestPrices()
        self.suspects: defaultdict[int, list[tuple[Suspect, set[int]]]] = defaultdict(list)  # with the ids that stayed
        self.executed: defaultdict[int, dict[int, bool]] = defaultdict(dict)  # in this instant, and whether in full
        self.unproven: dict[int, Suspect] = {}  # by the id of an order that was set aside

    def follow(self, batch: Events) -> None:
        if self.depth:
            self.depth.follow(batch)

    def suspect(self, book: int, fill: FeedFill, slot: int) -> None:
        """Puts a fill under suspicion of skipping the orders that `DisplayedBooks.is_first` has just listed."""
        ahead = [self.findings.shown(each) for each in self.findings.skipped()]
        suspect = Suspect(self.findings.scene(book), fill, self.findings.shown(slot), ahead)
        self.suspects[book].append((suspect, {each.id for each in ahead if self._has_stayed(each, fill.place)}))
        self.books.move(slot, Standing.IN_DISPUTE)

    def note_print(self, book: int, side: int, price: int) -> None:
        """Takes in a hidden execution, or with no side a cross, in the same instant as the book's suspects.

        An incoming order takes the best prices first, so what it has filled already ranked at this price or better.
        """
        if self.findings.feed.shows_away_prices:
            return
        sign = -1 if side == Side.BID else 1
        for at, (suspect, stayed) in enumerate(self.suspects[book]):
            if side == NO_SIDE or (side == suspect.fill.side and sign * price < sign * suspect.fill.price):
                ahead = [each for each in suspect.ahead if side != NO_SIDE and sign * each.price <= sign * price]
                self.suspects[book][at] = suspect._replace(ahead=ahead, is_away=True), stayed

    def settle(self, book: int) -> list[int]:
        """Decides a book's suspects. Returns, for each fill, why it was not judged after all, or JUDGED."""
        executed, blamed = self.executed.pop(book, {}), set[int]()
        return [self._settle(book, *each, executed, blamed) for each in self.suspects.pop(book, [])]

    def recall(self, book: int, slot: int) -> bool:
        """Takes back an order that was set aside and has shown itself. Returns whether that proves a skip."""
        order = self.findings.shown(slot)
        suspect = self.unproven.get(order.id)
        self.books.move(slot, Standing.IN_DISPUTE if suspect else Standing.QUEUED)
        if suspect:
            self._file(book, suspect, [each for each in suspect.ahead if each.id == order.id])
            for each in suspect.ahead:
                self.unproven.pop(each.id, None)
        return bool(suspect)

    def stays_crossed(self, book: int, side: int, place: int) -> bool:
        """Sets aside what a new order crosses, if that may have left unseen. Returns whether it still crosses."""
        while self.books.is_crossed(book):
            other = self.books.best(book, Side.BID + Side.ASK - side)
            if self._has_stayed(self.findings.shown(other), place):
                return True
            self.books.move(other, Standing.SET_ASIDE)
        return False

    def _settle(
        self, book: int, suspect: Suspect, stayed: set[int], executed: dict[int, bool], blamed: set[int]
    ) -> int:
        left = [each for each in suspect.ahead if not executed.get(each.id)]
        fresh = [each for each in left if each.id not in blamed]
        sure = [each for each in fresh if each.id in stayed]
        if left and not fresh and stayed:
            return Excuse.DISPUTED
        blamed.update(each.id for each in fresh)
        for slot in filter(None, (self.books.find(book, each.id) for each in fresh)):
            self.books.move(slot, Standing.IN_DISPUTE if sure else Standing.SET_ASIDE)
        if sure:
            self._file(book, suspect, sure, sure[0].id in executed)
            return Excuse.JUDGED
        self.unproven.update(dict.fromkeys((each.id for each in fresh), suspect))
        if slot := self.books.find(book, suspect.fill.id):
            self.books.move(slot, Standing.QUEUED)
        if suspect.is_away and not left:
            return Excuse.AWAY
        return Excuse.UNCERTAIN if left or len(suspect.ahead) == MAX_AHEAD else Excuse.JUDGED

    def _file(self, book: int, suspect: Suspect, skipped: list[Shown], is_filled_late: bool = False) -> None:
        self.findings.file(book, suspect.scene.skip(suspect.fill, suspect.order, None, skipped, is_filled_late))

    def _has_stayed(self, order: Shown, now: int) -> bool:
        return not self.depth or self.depth.has_stayed(order, now)
