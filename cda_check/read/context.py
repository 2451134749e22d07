"""What the two files have in common while they are read."""

from __future__ import annotations

import threading
from decimal import Decimal
from typing import Generic, TypeVar

from cda_check.read.options import ReadOptions
from cda_check.read.scales import Scale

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


class Context:
    def __init__(self, options: ReadOptions) -> None:
        self.options = options
        self.symbols: Names[str] = Names()
        self.owners: Names[bytes] = Names()
        self.owners.code(b"")
        self.prices = Scale()
        self.quantities = Scale()
        self.wants_owners = options.venue.rules.self_trade != "allow"
        self.lacks_symbols: str | None = None  # the file that has none
        self._notes: dict[str, tuple[tuple[str, int], str]] = {}
        self._lock = threading.Lock()

    def note(self, topic: str, text: str, place: tuple[str, int] = ("", 0)) -> None:
        """One note a topic: the one from the earliest place."""
        with self._lock:
            if self.is_news(topic, place):
                self._notes[topic] = place, text

    def is_news(self, topic: str, place: tuple[str, int]) -> bool:
        return topic not in self._notes or place <= self._notes[topic][0]

    def notes(self) -> list[str]:
        return [text for _, text in sorted(self._notes.values())]

    def price(self, value: int, symbol: int) -> Decimal:
        return self.prices.decimal(value, symbol)

    def quantity(self, value: int, symbol: int) -> Decimal:
        return self.quantities.decimal(value, symbol)

    def symbol_name(self, symbol: int) -> str | None:
        return self.symbols.names[symbol] if self.symbols.names else None
