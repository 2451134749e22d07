"""Finds fills of orders that a log of execution reports has already said were cancelled or had expired."""

import pyarrow as pa
import pyarrow.compute as pc

from cda_check.logs.decode import routing
from cda_check.logs.decode.raw import Column, RawRows
from cda_check.logs.log import Log
from cda_check.model import Account, Command
from cda_check.native import arrays

_ORDER = ["symbol", "id"]


def late_fills(reports: Log) -> list[int]:
    """Returns the places of such fills. An acknowledgement in between shows that the id is a new order's."""
    events = pa.concat_tables(_events(reports))

    def places_of(command: int, which: str) -> pa.Table:
        rows = events.filter(pc.equal(events["command"], command))
        return rows.group_by(_ORDER).aggregate([("place", which)])

    both = places_of(Command.DELETE, "min").join(places_of(Command.FILL, "max"), _ORDER, join_type="inner")
    suspects = both.filter(pc.less(both["place_min"], both["place_max"])).select(_ORDER)
    gone, found = set(), []
    for row in events.join(suspects, _ORDER, join_type="inner").sort_by("place").to_pylist():
        order = row["symbol"], row["id"]
        if row["command"] == Command.DELETE:
            gone.add(order)
        elif row["command"] == Command.NEW:
            gone.discard(order)
        elif row["command"] == Command.FILL and order in gone:
            found.append(row["place"])
    return found


def _events(reports: Log) -> list[pa.Table]:
    """Reads each report's order, its place, and the `Command` that it reports on."""
    tables = []
    for part, stretch, wanted in reports.pieces(set()):
        lookup, raw = part.lookups["trades"], RawRows.of(part.table.parse(stretch, wanted), part.start)
        raw = routing.without_skipped(raw, "trades", lookup, Account())
        symbols = lookup.column(raw, "symbol") if "symbol" in lookup else Column.constant("", raw.size)
        texts = {"symbol": symbols, "id": lookup.column(raw, "order_id")}
        numbers = {"place": raw.places, "command": routing.reported(raw, lookup)}
        columns = {name: column.spans.to_arrow().cast(pa.binary()) for name, column in texts.items()}
        tables.append(pa.table(columns | {name: arrays.to_arrow(values) for name, values in numbers.items()}))
    return tables
