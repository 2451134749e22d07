"""What the logs of one check have in common while they are read."""

from __future__ import annotations

import threading
from collections.abc import Callable
from datetime import datetime, timedelta
from decimal import Decimal
from typing import Generic, NamedTuple, TypeVar

from cda_check.logs.decode.cells import name_of
from cda_check.logs.decode.cells.ids import without_zeros
from cda_check.logs.decode.scales import Scale
from cda_check.model.places import Files
from cda_check.model.settings import Settings

T = TypeVar("T")


class Names(Generic[T]):
    """Gives each name a small number. Threads race for them, so no result may depend on the numbers."""

    def __init__(self) -> None:
        self.names: list[T] = []
        self.codes: dict[T, int] = {}
        self.lock = threading.Lock()

    def code(self, name: T) -> int:
        with self.lock:
            if name not in self.codes:
                self.codes[name] = len(self.names)
                self.names.append(name)
            return self.codes[name]


class Label(NamedTuple):
    """What the user's files call an order, where that is not the id that the replay knows it by."""

    id: str
    also: str = ""


class Side(NamedTuple):
    """One row of a trade that is logged once for each side."""

    place: int
    quantity: int
    price: int


Sides = tuple[Side, Side]


class Context:
    def __init__(self, settings: Settings) -> None:
        self.settings = settings
        self.files = Files()
        self.symbols: Names[str] = Names()
        self.owners: Names[bytes] = Names()
        self.owners.code(b"")
        self.prices = Scale()
        self.quantities = Scale()
        self.amounts = Scale()
        self.wants_owners = settings.rules.self_trade != "allow"
        self.are_times_numbers = False  # of no known unit
        self.fills_at_odds: dict[int, Sides] = {}  # by the place of a flawed trade
        self.label: Callable[[str], Label] = Label
        self.lacks_symbols: str | None = None  # the file that has none
        self._notes: dict[str, tuple[int, str]] = {}
        self._lock = threading.Lock()

    def note(self, topic: str, text: str, place: int = 0) -> None:
        """One note a topic: the one from the earliest place."""
        with self._lock:
            if self.is_news(topic, place):
                self._notes[topic] = place, text

    def is_news(self, topic: str, place: int) -> bool:
        return topic not in self._notes or place <= self._notes[topic][0]

    def notes(self) -> list[str]:
        return [text for _, text in sorted(self._notes.values())]

    def price(self, value: int, symbol: int) -> Decimal:
        return self.prices.decimal(value, symbol)

    def quantity(self, value: int, symbol: int) -> Decimal:
        return self.quantities.decimal(value, symbol)

    def amount(self, value: int, symbol: int) -> Decimal:
        return self.amounts.decimal(value, symbol)

    def time_text(self, whole: int, fraction: int) -> str:
        rest = f".{fraction:018}".rstrip("0").rstrip(".")
        if self.are_times_numbers or not 0 <= whole < 10**11:
            return f"{whole}{rest}"
        moment = datetime(1970, 1, 1) + timedelta(seconds=whole)
        return f"{moment.time() if whole < 86_400 else moment}{rest}"

    def symbol_as_read(self, text: str) -> str:
        name = name_of(text)
        return without_zeros(name) if self.settings.drop_zeros else name

    def symbol_name(self, symbol: int) -> str | None:
        return self.symbols.names[symbol] if self.symbols.names else None
