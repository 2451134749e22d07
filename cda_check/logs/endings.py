"""Finds fills of orders that a log of execution reports has already said were cancelled or had expired."""

from collections.abc import Iterator
from dataclasses import replace

import pyarrow as pa
import pyarrow.compute as pc

from cda_check.logs.decode import routing, spelling
from cda_check.logs.decode.routing import Said
from cda_check.logs.log import Log
from cda_check.native import arrays

_ORDER = ["symbol", "id"]


def late_fills(reports: Log) -> list[int]:
    """Returns the places of such fills. An acknowledgement in between shows that the id is a new order's."""
    events = pa.concat_tables(_events(reports))

    def places_of(said: Said, which: str) -> pa.Table:
        rows = events.filter(pc.equal(events["said"], said))
        return rows.group_by(_ORDER).aggregate([("place", which)])

    both = places_of(Said.GONE, "min").join(places_of(Said.FILLED, "max"), _ORDER, join_type="inner")
    suspects = both.filter(pc.less(both["place_min"], both["place_max"])).select(_ORDER)
    gone, found = set(), []
    for row in events.join(suspects, _ORDER, join_type="inner").sort_by("place").to_pylist():
        order = row["symbol"], row["id"]
        if row["said"] == Said.GONE:
            gone.add(order)
        elif row["said"] == Said.ACCEPTED:
            gone.discard(order)
        elif row["said"] == Said.FILLED and order in gone:
            found.append(row["place"])
    return found


def _events(reports: Log) -> Iterator[pa.Table]:
    """Reads each report's order, its place and what it has `Said`, in the symbols that are checked."""
    context, notation = reports.context, reports.plan.notation
    notation = replace(notation, id_marks=notation.id_marks or "")  # if it is still open, no fill has such an id
    for part, raw in reports.reports():
        lookup = part.lookups["trades"]
        names, indices = spelling.symbols_in(raw, part.decoders["trades"])
        symbols, is_checked = [name or "" for name in names], [not context.why_left_out(name) for name in names]
        of_rows = arrays.to_arrow(indices)
        columns = {
            "symbol": pa.array(symbols, pa.string()).take(of_rows),
            "id": spelling.ids_in(lookup.column(raw, "order_id"), notation, context.settings),
            "place": arrays.to_arrow(raw.places),
            "said": arrays.to_arrow(routing.said(raw, lookup)),
        }
        yield pa.table(columns).filter(pa.array(is_checked, pa.bool_()).take(of_rows))
