"""Trade files that name a maker, a taker and a side in place of a bid and an ask."""

from __future__ import annotations

from collections.abc import Mapping

import pyarrow as pa
import pyarrow.compute as pc

from cda_check.model import arrays
from cda_check.model.codes import ASK, BID, NONE
from cda_check.model.errors import BadCell
from cda_check.read import kernels


def by_side(ids: Mapping[str, pa.Array], values: Mapping[str, memoryview]) -> dict[str, pa.Array]:
    field = "taker_side" if "taker_side" in values else "maker_side"
    sideless = [row for row in kernels.find(values[field], NONE) if "event" not in values or not values["event"][row]]
    if sideless:
        raise BadCell(values["line"][sideless[0]], field, "expected buy or sell")
    taker_buys = pc.equal(arrays.to_arrow(values[field]), BID if field == "taker_side" else ASK)
    columns = {}
    for suffix in ("", "_text"):
        if "maker_id" + suffix in ids or "taker_id" + suffix in ids:
            maker, taker = (ids.get(role + suffix, pa.scalar(b"")) for role in ("maker_id", "taker_id"))
            columns["bid_id" + suffix] = pc.if_else(taker_buys, taker, maker)
            columns["ask_id" + suffix] = pc.if_else(taker_buys, maker, taker)
    return columns
