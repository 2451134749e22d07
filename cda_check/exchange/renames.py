"""Lets an order take a new id and keep its priority.

It moves to that id's slot, while the engine holds it as before.
"""

from __future__ import annotations

import ctypes
from collections.abc import Callable

from cda_check.exchange.engines.port import Port
from cda_check.exchange.relay import Relay
from cda_check.native.pages import Pages
from cda_check.native.records import Small, record


@record
class Alias(ctypes.Structure):
    """What one number maps to: its handle if it is a slot, and its slot if it is a handle. 0 stands for itself."""

    handle: Small
    slot: Small


class Aliases(Pages):
    """The `Alias` of each number."""

    at: Callable[[int], Alias]
    kind = Alias


class Renames(Relay):
    """A relay under which a renamed order keeps the handle that the engine knows it by."""

    def __init__(self, inner: Port) -> None:
        super().__init__(inner)
        self.aliases = Aliases()

    def swap(self, old: int, new: int) -> None:
        """Exchanges the handles of two slots."""
        handle, spare = self.handle(old), self.handle(new)
        self.aliases.reserve(max(old, new, handle, spare))
        self.aliases.at(new).handle = handle
        self.aliases.at(handle).slot = new
        self.aliases.at(old).handle = spare
        self.aliases.at(spare).slot = old

    def slot_of(self, handle: int) -> int:
        """Returns the handle's slot, for plain Python, which cannot call the compiled `slot`."""
        return self.slot(handle)

    def handle(self, slot: int) -> int:
        return (self.aliases.at(slot).handle if slot < self.aliases.room else 0) or slot

    def slot(self, handle: int) -> int:
        return (self.aliases.at(handle).slot if handle < self.aliases.room else 0) or handle
