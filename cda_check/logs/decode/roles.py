"""Turns a trade's maker and taker, however they are logged, into a bid, an ask and the taker's side."""

from collections.abc import Mapping

import pyarrow as pa
import pyarrow.compute as pc

from cda_check.model import NONE, Flaw, Side

NEITHER = 2  # the side of an id that is not one of the trade's two

Arrays = dict[str, pa.Array]


def settle(columns: Mapping[str, pa.Array]) -> Arrays:
    """Returns the columns with a bid, an ask and a taker's side instead of the roles. Roles at odds are a flaw."""
    found = dict(columns)
    size = len(found["place"])
    side = _known(found.pop("taker_side", None), size)
    of_maker = pc.subtract(1, _known(found.pop("maker_side", None), size))
    if "bid_id" not in found:
        is_unsided = pc.is_null(pc.coalesce(side, of_maker))
        found["is_unsided"] = is_unsided.cast(pa.int64())
        found |= _by_side(found, pc.equal(pc.coalesce(side, of_maker, Side.BID), Side.BID))
    # Each of these says which side came in, if it says anything.
    claims = [side, of_maker, _side_of(found, "taker_id", 0), _side_of(found, "maker_id", 1)]
    lowest, highest = pc.min_element_wise(*claims), pc.max_element_wise(*claims)
    is_flawed = pc.or_(pc.not_equal(lowest, highest), pc.equal(highest, NEITHER)).fill_null(False)
    found["flaw"] = pc.if_else(is_flawed, Flaw.TAKER_IS_NO_PARTY, 0)
    found["taker_side"] = pc.if_else(is_flawed, None, lowest).fill_null(NONE)
    return {name: cells for name, cells in found.items() if not name.startswith(("maker_id", "taker_id"))}


def _known(values: pa.Array | None, size: int) -> pa.Array:
    return pa.nulls(size, pa.int64()) if values is None else pc.if_else(pc.equal(values, NONE), None, values)


def _by_side(ids: Mapping[str, pa.Array], taker_buys: pa.Array) -> Arrays:
    columns = {}
    for suffix in ("", "_text"):
        if "maker_id" + suffix in ids or "taker_id" + suffix in ids:
            maker, taker = (ids.get(role + suffix, pa.scalar(b"")) for role in ("maker_id", "taker_id"))
            columns["bid_id" + suffix] = pc.if_else(taker_buys, taker, maker)
            columns["ask_id" + suffix] = pc.if_else(taker_buys, maker, taker)
    return columns


def _side_of(columns: Mapping[str, pa.Array], role: str, flip: int) -> pa.Array:
    ids = _known(columns.get(role), len(columns["place"]))
    is_bid, is_ask = pc.equal(ids, columns["bid_id"]), pc.equal(ids, columns["ask_id"])
    return pc.if_else(
        pc.and_(is_bid, is_ask), None, pc.if_else(is_bid, Side.BID ^ flip, pc.if_else(is_ask, Side.ASK ^ flip, NEITHER))
    )
