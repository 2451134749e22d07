"""The days that `--features` asks for: a plain workload, with just the features that an engine is said to have."""

from collections import deque
from collections.abc import Iterator, Sequence
from decimal import Decimal

from cda_check.testing.features import HUNTED, Draw, classes
from cda_check.testing.generate.dice import BlindDice
from cda_check.testing.generate.extras import pause_at
from cda_check.testing.rows import Row

SHARE = 0.2  # of new orders that get another type, and of deletes that give way to an update


class Featured:
    """Turns a workload's limit orders and deletes into rows with these features."""

    def __init__(self, features: Sequence[str], draw: Draw, symbols: int) -> None:
        self.features = features
        self.symbols = symbols
        self.dice = BlindDice(draw, Decimal("0.01") if "decimal" in features else 1)
        self.recent: deque[Row] = deque(maxlen=100)  # limit orders

    def rows(self, plain: Iterator[Row], count: int) -> Iterator[Row]:
        """Yields so many rows, from as many of the plain ones as that takes."""
        for time in range(count):
            row, paused = pause_at(time, self.features, self.symbols)
            while row is None:
                row = next(plain)
                row = self._new(row, row.symbol == paused) if row.is_new() else self._in_place_of(row)
            yield row

    def _new(self, row: Row, is_collecting: bool) -> Row:
        dice = self.dice
        owner = f"firm{dice.pick(range(20))}" if "self-trade" in self.features else None
        row = row.but(price=(row.price or 1) * dice.tick, owner=owner, **classes(self.features, dice))
        feature = HUNTED[dice.pick(self.features)]
        if feature.aim and (feature.suits_pause or not is_collecting) and dice.draw() < SHARE:
            return feature.aim(row, dice)
        self.recent.append(row)
        return row

    def _in_place_of(self, delete: Row) -> Row | None:
        dice = self.dice
        if "update" in self.features and self.recent and dice.draw() < SHARE:
            order = dice.pick(self.recent)
            price = dice.pick([None, dice.stop_price(order, dice.draw() < 0.5)])
            return Row("update", order.id, 4 * dice.quantity(), price, order.symbol)
        return delete if "delete" in self.features else None
