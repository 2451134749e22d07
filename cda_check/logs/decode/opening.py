"""Turns the rows of an opening book into instructions, which come before those of the order log."""

import pyarrow as pa

from cda_check.model import NONE, Command
from cda_check.native import arrays


def as_orders(columns: dict[str, pa.Array]) -> dict[str, pa.Array]:
    """Returns the columns with a command for each row. One with no order only gives the state of its symbol."""
    cells = zip(*(arrays.view(columns[name]) for name in ("id", "side", "quantity")), strict=True)
    has_state = not columns.keys().isdisjoint(("last_price", "in_auction"))
    commands = [Command.STATE if has_state and row == (NONE, NONE, NONE) else Command.NEW for row in cells]
    carried = arrays.to_arrow(arrays.copy(arrays.constant(1, len(commands))))
    return columns | {"command": arrays.integers(commands), "carried": carried}
