"""Makes a finding's id from what the logs say of it. Stored reports have these ids, so the method must not change."""

from cda_check.exchange.orders import OrderTable
from cda_check.model import BOUND

PIECE = (1 << 31) - 1


class Digest:
    """A hash of the numbers, decimals and ids that are added in turn."""

    def __init__(self, orders: OrderTable) -> None:
        self.orders = orders
        self.first = self.second = 1

    def begin(self, seed: int) -> None:
        self.first = self.second = 1
        self.add(seed)

    def value(self) -> int:
        return self.first << 31 | self.second

    def add(self, number: int) -> None:
        self._mix(number & PIECE)
        self._mix(number >> 31 & PIECE)
        self._mix(number >> 62 & 3)

    def add_decimal(self, scaled: int, decimals: int) -> None:
        """Adds a price or a quantity, whatever its scale: a later row can make that finer."""
        is_number = scaled != 0 and -BOUND < scaled < BOUND
        while is_number and not scaled % 10:
            scaled //= 10
            decimals -= 1
        self.add(scaled)
        self.add(decimals * is_number)

    def add_id(self, slot: int) -> None:
        key = self.orders.at(slot).key
        self.add(max(key, -1))
        for at in range(self.orders.ids.labels[slot].size if key < 0 else 0):
            self._mix(self.orders.ids.texts.data[self.orders.ids.labels[slot].block + at])

    def _mix(self, piece: int) -> None:
        """Steps two polynomial hashes modulo primes of 31 bits. Given a literal, the compiler needs no division."""
        self.first = (self.first + piece + 1) * 1_103_515_245 % 2_147_483_647
        self.second = (self.second + piece + (self.first >> 16)) * 1_664_525_011 % 2_147_483_629
