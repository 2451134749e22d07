"""Records a judge's findings, and sets aside the orders that each puts in dispute, so that one fault is found once."""

from collections.abc import Callable, Iterable, Mapping

from cda_check.feeds.books import DisplayedBooks
from cda_check.feeds.codes import Standing
from cda_check.feeds.formats.feed import Feed
from cda_check.feeds.scenes import FeedFault, FeedFill, Scene, Shown
from cda_check.feeds.tally import Tally
from cda_check.model import InputError, Side

DEPTH = 5  # orders of each side that a finding shows
MAX_FINDINGS = 1000  # in one book. Beyond that the rules are not the venue's, or the file is not whole


class Findings:
    """One judge's books, and the ways to report a fault in them."""

    def __init__(self, feed: Feed, publisher: int, symbols: Mapping[tuple[int, int], str], tally: Tally) -> None:
        self.feed = feed
        self.publisher = publisher
        self.symbols = symbols
        self.tally = tally
        self.books = DisplayedBooks()
        self.names: dict[int, str | None] = {}  # by book
        self.counts: dict[int, int] = {}
        self.crossings: dict[int, tuple[Scene, int]] = {}  # that an auction may yet explain, each with its time
        self.open_crossings = 0
        self.abandon: Callable[[int], None]

    def meet(self, book: int, instrument: int) -> bool:
        """Names a new book after its instrument's symbol, and returns whether it is to be judged."""
        name = self.symbol_of(instrument)
        self.names[book], self.counts[book] = name or None, 0
        return self.tally.admits(name)

    def symbol_of(self, instrument: int) -> str:
        """Returns the symbol that an instrument has now, or else its number."""
        return self.symbols.get((self.publisher, instrument), self.symbols.get((0, instrument), str(instrument)))

    def refuse(self, place: int, cause: str) -> None:
        """Raises an `InputError` for the record at this place."""
        raise InputError(self.feed.name, cause, place)

    def fault(self, kind: int, book: int, fill: FeedFill, slot: int, trade: FeedFill | None, number: int) -> None:
        """Files a finding about one fill. `kind` is a `FillFault`, and `number` goes into its message."""
        order = self.shown(slot) if slot else None
        self.file(book, self.scene(book).fault(kind, fill, order, trade, number))

    def skip(self, book: int, fill: FeedFill, slot: int, trade: FeedFill) -> None:
        """Files a finding for a fill out of turn, and disputes the orders that it skipped."""
        ahead, order = [self.shown(each, is_left=True) for each in self.skipped()], self.shown(slot) if slot else None
        self.file(book, self.scene(book).skip(fill, order, trade, ahead))
        self.dispute(self.skipped())

    def duplicate(self, book: int, order: Shown, slot: int, time: int) -> None:
        """Files a finding for a new order whose id is still that of the order in `slot`."""
        self.file(book, self.scene(book).duplicate(order, self.shown(slot), time))

    def suspect_crossing(self, book: int, time: int) -> None:
        """Notes the scene of a crossed book, to be confirmed or excused later."""
        self.crossings[book] = self.scene(book), time

    def excuse_crossing(self, book: int, is_explained: bool) -> None:
        """Drops a suspected crossing. Unless it is explained, it counts as not judged."""
        del self.crossings[book]
        self.open_crossings += not is_explained

    def confirm_crossing(self, book: int) -> None:
        """Files a suspected crossing, and disputes both orders, as either may be the one that should not be there."""
        scene, time = self.crossings.pop(book)
        self.file(book, scene.crossing(time))
        self.dispute(self.books.find(book, side[0].id) for side in (scene.bids, scene.asks))
        while self.books.is_crossed(book):
            self.dispute([self.books.best(book, side) for side in (Side.BID, Side.ASK)])

    def file(self, book: int, fault: FeedFault) -> None:
        """Adds a finding to the tally, and abandons its book once that has too many."""
        self.tally.add(fault, self.publisher)
        self.counts[book] += 1
        if self.counts[book] == MAX_FINDINGS:
            self.abandon(book)

    def dispute(self, slots: Iterable[int]) -> None:
        for slot in filter(None, slots):
            self.books.move(slot, Standing.IN_DISPUTE)

    def skipped(self) -> list[int]:
        """Returns the slots of the orders that the last `DisplayedBooks.is_first` found surely ahead."""
        return [self.books.skipped[at] for at in range(self.books.skips)]

    def shown(self, slot: int, is_left: bool = False) -> Shown:
        """Returns an order as it was before the event in hand, or with `is_left`, less that event's fills."""
        order = self.books.orders.at(slot)
        return Shown(order.id, order.side, order.price, order.open - order.filled * is_left, order.place)

    def scene(self, book: int) -> Scene:
        """Returns the top of the book as it stands, after queuing its lifted orders again."""
        self.books.lower(book)
        bids, asks = self._best(book, Side.BID), self._best(book, Side.ASK)
        return Scene(self.feed.name, self.feed.unit, self.feed.has_dates, self.names[book], bids, asks)

    def _best(self, book: int, side: int) -> list[Shown]:
        slots: list[int] = []
        while len(slots) < DEPTH and (slot := self.books.best(book, side)):
            slots.append(slot)
            self.books.move(slot, Standing.LIFTED)
        for slot in slots:
            self.books.move(slot, Standing.QUEUED)
        return [self.shown(slot) for slot in slots]
