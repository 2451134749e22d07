"""Putting a log in order, for --sort."""

from __future__ import annotations

from collections.abc import Callable

import pyarrow as pa
import pyarrow.compute as pc

from cda_check.model import arrays
from cda_check.model.codes import DELETE, NONE, SELL
from cda_check.model.errors import BadCell
from cda_check.read import kernels, raw, whole

_ORDERING = ("line", "symbol", "sequence", "time", "fraction")


def keys_of(table: pa.Table) -> list[str]:
    """The columns that give the order, if any do."""
    for keys in (["sequence"], ["time", "fraction"]):
        if keys[0] in table.schema.names and (pc.max(table[keys[0]]).as_py() or 0) != NONE:
            return [key for key in keys if key in table.schema.names]
    return []


def steps(table: pa.Table, keys: list[str]) -> tuple[pa.Table, pa.Array]:
    """The table by symbol, and for each later row whether its key rises (1), falls (-1) or neither."""
    table = table.sort_by("symbol") if "symbol" in table.schema.names else table
    later, earlier = table.slice(1), table.slice(0, max(0, table.num_rows - 1))
    signs = pa.repeat(0, later.num_rows)
    for key in reversed(keys):
        signs = pc.if_else(
            pc.equal(later[key], earlier[key]), signs, pc.if_else(pc.less(later[key], earlier[key]), -1, 1)
        )
    if "symbol" in table.schema.names:
        signs = pc.if_else(pc.equal(later["symbol"], earlier["symbol"]), signs, 0)
    return table, signs


def steps_forward(table: pa.Table) -> bool:
    return bool(pc.index(_steps_in_time(table)[1], 1).as_py() >= 0)


def _steps_in_time(table: pa.Table) -> tuple[pa.Table, pa.Array]:
    return steps(table.select([name for name in table.schema.names if name in _ORDERING]), keys_of(table))


def newest_first(table: pa.Table) -> int | None:
    """A line at which time steps back, if it never steps forward."""
    if not table.num_rows or steps_forward(table):
        return None
    by_symbol, signs = _steps_in_time(table)
    line: int | None = pc.min(by_symbol["line"].slice(1).filter(pc.less(signs, 0))).as_py()
    return line


def in_order(table: pa.Table, sign: int, note: Callable[[str], None]) -> pa.Table:
    """`sign` is that of the file's lines in an error."""
    if table.num_rows < 2:
        return table
    if not (keys := keys_of(table)):
        note("there is no sequence or timestamp, so --sort leaves this file as it is")
        return table
    if blanks := kernels.find(whole.view(table, keys[0]), NONE):
        field = "sequence" if keys[0] == "sequence" else "timestamp"
        raise BadCell(sign * whole.view(table, "line")[blanks[0]], field, "expected a value in every row, to sort by")
    if newest_first(table):
        note("it never steps forward, so --sort reads it as newest first and reverses it, ties included")
        table = table.take(pc.subtract(table.num_rows - 1, raw.numbered(0, table.num_rows)))
    sort_keys = table.select(keys)
    if reductions := _reductions(table, keys):
        sort_keys = sort_keys.take(arrays.integers(reductions.get(row, row) for row in range(table.num_rows)))
    table = table.take(pc.sort_indices(sort_keys, [(key, "ascending") for key in keys]))
    if keys == ["sequence"] and "time" in table.schema.names and _steps_back(table, ["time"]):
        note("in the order of its sequence, time runs backwards; if the sequence restarts, use --column sequence=")
    return table


def _steps_back(table: pa.Table, keys: list[str]) -> bool:
    return bool(pc.index(steps(table, keys)[1], -1).as_py() >= 0)


def _reductions(table: pa.Table, keys: list[str]) -> dict[int, int]:
    """Each row that re-enters, with its first timestamp, the order just deleted; and that Delete's row."""
    if keys[0] != "time" or "command" not in table.schema.names:
        return {}
    numbered = table.append_column("row", raw.numbered(0, table.num_rows))
    by_symbol, signs = steps(numbered, keys)
    command, key, symbol, time, fraction, row = (
        whole.view(by_symbol, name) for name in ("command", "id", "symbol", "time", "fraction", "row")
    )
    candidates = {
        (symbol[at], key[at], time[at], fraction[at])
        for at in (step + 1 for step in pc.indices_nonzero(pc.less(signs, 0)).to_pylist())
        if command[at] <= SELL and command[at - 1] == DELETE and key[at] == key[at - 1]
    }
    found, entered = {}, set()
    for at in range(table.num_rows if candidates else 0):
        if command[at] <= SELL and (entry := (symbol[at], key[at], time[at], fraction[at])) in candidates:
            if entry in entered and command[at - 1] == DELETE and key[at] == key[at - 1]:
                found[row[at]] = row[at - 1]
            entered.add(entry)
    return found
