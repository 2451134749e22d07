"""What the logs of one check have in common while they are read."""

from __future__ import annotations

import threading
from decimal import Decimal
from typing import Generic, TypeVar

from cda_check.decode.cells import name_of
from cda_check.decode.cells.ids import without_zeros
from cda_check.decode.scales import Scale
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


class Context:
    def __init__(self, settings: Settings) -> None:
        self.settings = settings
        self.files = Files()
        self.symbols: Names[str] = Names()
        self.owners: Names[bytes] = Names()
        self.owners.code(b"")
        self.prices = Scale()
        self.quantities = Scale()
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

    def symbol_as_read(self, text: str) -> str:
        name = name_of(text)
        return without_zeros(name) if self.settings.drop_zeros else name

    def symbol_name(self, symbol: int) -> str | None:
        return self.symbols.names[symbol] if self.symbols.names else None
