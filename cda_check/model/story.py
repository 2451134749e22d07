"""What cda-explain answers, as data: the story of one order, or the book at one time."""

from dataclasses import dataclass
from decimal import Decimal
from typing import Literal


@dataclass(frozen=True)
class StoryEvent:
    """One thing that happened to an order or to the queue ahead of it, and how the order stood afterwards."""

    order_line: int | None
    time: str | None
    event: str  # in words, such as "sell 130 took 600"
    open: Decimal
    ahead: Decimal  # the quantity at its price that ranks before it. It is 0 when the order is not in the book
    rank: int | None = None  # in the queue at its price, counted from 1, if it is in the book
    lost_place: bool = False
    breach: str | None = None  # in words, how the exchange went against the rules here for this order
    order_file: str | None = None  # which has that line, where there are several


@dataclass(frozen=True)
class OrderStory:
    """All that happened to one order. If its id was used again, those orders follow in turn."""

    order_id: str
    symbol: str | None
    owner: str | None
    treated_rightly: bool
    events: tuple[StoryEvent, ...]
    notes: tuple[str, ...] = ()  # what was not checked
    unit: Literal["line", "record"] = "line"  # what the events' lines count


@dataclass(frozen=True)
class QueuedOrder:
    """A resting order, as the book at one time lists it."""

    id: str | None  # None if it is hidden by --anonymise, as is the owner
    quantity: Decimal
    price: Decimal | None  # None for a market order, which can rest in an auction
    line: int | None
    owner: str | None = None


@dataclass(frozen=True)
class BookAtTime:
    """One symbol's book as logged, in queue order, after the last instruction up to a time."""

    symbol: str | None
    time: str
    bids: tuple[QueuedOrder, ...]
    asks: tuple[QueuedOrder, ...]
    notes: tuple[str, ...] = ()
    unit: Literal["line", "record"] = "line"
