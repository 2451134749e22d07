"""The answers of cda-explain, for people and for programs."""

import json
from collections.abc import Iterator, Sequence
from dataclasses import asdict
from itertools import groupby, zip_longest

from rich.cells import cell_len

from cda_check.explain.phrases import amount
from cda_check.model import counted, visible
from cda_check.model.story import BookAtTime, OrderStory, QueuedOrder, StoryEvent
from cda_check.report.text import Line, labelled
from cda_check.version import __version__

SCHEMA = 1
MAX_EVENTS = 60  # a longer story is shortened
EDGE = 3  # events that are kept at each end of a stretch that is left out
MAX_WIDTH = 48  # of a column. A longer cell pushes only its own line out


def as_json(answer: OrderStory | BookAtTime) -> str:
    document = {"schema": SCHEMA, "version": __version__, **asdict(answer)}
    return json.dumps(document, indent=2, default=lambda decimal: f"{decimal:f}") + "\n"


def lines(answer: OrderStory | BookAtTime) -> Iterator[Line]:
    """Yields the text of an answer, and then its notes."""
    yield from _story(answer) if isinstance(answer, OrderStory) else _book(answer)
    for note in answer.notes:
        yield labelled("Note", note)


def _story(story: OrderStory) -> Iterator[Line]:
    events, kept = story.events, _kept(story.events)
    whens = {at: visible(events[at].time or _place(story, events[at])) for at in kept}
    deeds = {at: visible(events[at].event) for at in kept}
    when_width, deed_width = (min(MAX_WIDTH, max(map(cell_len, each.values()), default=0)) for each in (whens, deeds))
    indent, next_at = " " * (when_width + 2), 0
    for at in kept:
        event = events[at]
        if at > next_at:
            yield Line([(f"{indent}... {counted(at - next_at, 'more event')}; --json has them all", "dim")])
        standing = _standing(event, events[at - 1] if at else None)
        yield Line(
            [
                (_padded(whens[at], when_width) + "  ", "cyan"),
                (_padded(deeds[at], deed_width) + "    ", ""),
                (standing, ""),
            ]
        )
        if event.breach:
            where = f" ({_place(story, event)})" if event.order_line else ""
            yield Line([(f"{indent}Against the rules: {event.breach}{where}", "red")], len(indent))
        next_at = at + 1
    if story.treated_rightly:
        yield Line([(f"Order {story.order_id} was treated by the rules.", "bold green")], 0)
    else:
        yield Line([(f"Order {story.order_id} was not treated by the rules.", "bold red")], 0)


def _kept(events: Sequence[StoryEvent]) -> list[int]:
    """Returns the events to show. A long story loses the middle of each dull stretch.

    First only the queue's moves are dull, then all but breaches, and then everything.
    """
    moves = [
        bool(at) and not (each.breach or each.lost_place) and each.open == events[at - 1].open and bool(each.rank)
        for at, each in enumerate(events)
    ]
    kept = list(range(len(events)))
    for is_dull in (moves, [not each.breach for each in events]):
        if len(kept) > MAX_EVENTS:
            stretches = [(dull, list(run)) for dull, run in groupby(range(len(events)), is_dull.__getitem__)]
            edge = EDGE if is_dull is moves else max(EDGE, MAX_EVENTS // 2 // len(stretches))
            kept = [at for dull, run in stretches for at in (_ends(run, edge) if dull else run)]
    return kept if len(kept) <= 4 * MAX_EVENTS else _ends(kept, 2 * MAX_EVENTS)


def _ends(run: list[int], edge: int) -> list[int]:
    return run if len(run) <= 2 * edge + 1 else run[:edge] + run[-edge:]


def _place(story: OrderStory, event: StoryEvent) -> str:
    if event.order_line is None:
        return ""
    return f"{story.unit} {event.order_line}" + (f" of {event.order_file}" if event.order_file else "")


def _standing(event: StoryEvent, previous: StoryEvent | None) -> str:
    """Words how the order stood after an event."""
    if event.rank is None:
        return f"{amount(event.open)} open, not in the queue" if event.open else ""
    ahead = f"{amount(event.ahead)} ahead"
    if event.lost_place:
        return f"lost its place: {_ordinal(event.rank)}, {ahead if event.ahead else 'none ahead'}"
    place = f"{_ordinal(event.rank)} in the queue" + f", {ahead}" * bool(event.ahead)
    if not previous or previous.rank is None:
        return place
    if event.ahead and event.ahead <= previous.ahead:
        place = f"{amount(event.ahead)} still ahead"
    return place if event.open == previous.open else f"{amount(event.open)} open, {place}"


def _ordinal(number: int) -> str:
    ending = "th" if number % 100 in (11, 12, 13) else {1: "st", 2: "nd", 3: "rd"}.get(number % 10, "th")
    return f"{number:,}{ending}"


def _book(book: BookAtTime) -> Iterator[Line]:
    title = f"The book{f' of {book.symbol}' if book.symbol else ''} at {book.time}"
    if not book.bids and not book.asks:
        yield Line([(f"{title} is empty.", "bold")], 0)
        return
    yield Line(
        [(f"{title}, in queue order: {counted(len(book.bids), 'bid')}, {counted(len(book.asks), 'ask')}", "bold")], 0
    )
    has_owners = any(order.owner for order in (*book.bids, *book.asks))
    bids, asks = (_side(name, side, book.unit, has_owners) for name, side in (("bid", book.bids), ("ask", book.asks)))
    blank = " " * cell_len(bids[0])
    for number, (bid, ask) in enumerate(zip_longest(bids, asks)):
        yield Line([(f"  {bid or blank}  |  {ask or ''}", "" if number else "dim")])


def _side(name: str, orders: Sequence[QueuedOrder], unit: str, has_owners: bool) -> list[str]:
    """Returns a heading and a row for each order, aligned to the right."""
    rows = [(name, "quantity", "price", unit, "owner")]
    rows += [
        (each.id or "-", amount(each.quantity), _limit(each), str(each.line or ""), each.owner or "") for each in orders
    ]
    cells = [[visible(cell) for cell in row[: 4 + has_owners]] for row in rows]
    widths = [min(MAX_WIDTH, max(map(cell_len, column))) for column in zip(*cells, strict=True)]
    return [
        "  ".join(" " * (width - cell_len(cell)) + cell for cell, width in zip(row, widths, strict=True))
        for row in cells
    ]


def _limit(order: QueuedOrder) -> str:
    return "market" if order.price is None else f"{order.price:f}"


def _padded(text: str, width: int) -> str:
    return text + " " * (width - cell_len(text))
