"""Which column holds which field."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field

from cda_check.read.cells.words import fold

# Each field's other names. Those after a bar count only when there is no better one.
_SHARED = {
    "quantity": "qty size shares | volume vol amount lots units",
    "price": "px prc | rate",
    "timestamp": "time ts datetime transact_time event_time time_stamp_ns | created_at",
    "date": "| trade_date trading_day order_date",
    "symbol": "ticker instrument sym | security_id instrument_id security stock pair product contract",
    "sequence": "seq seq_no seq_num sequence_number sequence_no | msg_seq_num",
}
_OWN = {
    "orders": {
        "command": "action cmd instruction operation op | event event_type msg_type message_type",
        "side": "buy_sell direction bs",
        "id": "order_id oid order_no order_number order_ref | cl_ord_id client_order_id ref",
        "type": "order_type ord_type",
        "time_in_force": "tif",
        "stop_price": "stop_px trigger_price stop | trigger",
        "display_quantity": "display_qty display_size display max_floor visible_quantity visible_qty peak_size",
        "owner": "owner_id | account account_id trader trader_id participant firm user_id",
        "quantity": "order_qty order_quantity order_size",
        "price": "limit_price limit_px order_price",
        "timestamp": "order_time",
    },
    "trades": {
        "bid_id": "buy_order_id buy_id bid_order_id buyer_order_id buy_order bid_order | bid buy buyer_id buyer",
        "ask_id": "sell_order_id sell_id ask_order_id seller_order_id sell_order ask_order offer_id"
        " | ask sell seller_id seller",
        "maker_id": "maker_order_id resting_order_id passive_order_id",
        "taker_id": "taker_order_id incoming_order_id aggressor_order_id",
        "taker_side": "aggressor_side",
        "maker_side": "",
        "event": "",
        "quantity": "trade_qty trade_quantity trade_size fill_qty fill_quantity last_qty exec_qty",
        "price": "trade_price trade_px fill_price last_px exec_price",
        "timestamp": "trade_time exec_time execution_time",
    },
}
FIELDS = {kind: tuple(dict.fromkeys([*own, *_SHARED])) for kind, own in _OWN.items()}
_BY_ROLE = ("maker_id", "taker_id", "taker_side", "maker_side")

# Columns that would change matching, were they modelled.
_UNMODELLED = {
    "orders": "min_qty min_quantity minimum_quantity expire_time expire_date expiry expiration expires_at good_till"
    " status order_status ord_status exec_inst all_or_none aon hidden post_only reduce_only ioc fok peg peg_offset"
    " peg_type discretion_offset trailing_amount orig_order_id orig_cl_ord_id new_order_id new_id new_price"
    " new_quantity new_qty",
    "trades": "status trade_status busted cancelled canceled",
}


@dataclass
class Columns:
    """Positions in a header."""

    names: Sequence[str]
    fields: dict[str, int] = field(default_factory=dict)
    unmodelled: list[int] = field(default_factory=list)
    skips: dict[int, frozenset[str]] = field(default_factory=dict)
    missing: list[str] = field(default_factory=list)
    clashes: dict[str, str] = field(default_factory=dict)  # for a field with two columns, the message
    side_is_command: bool = False

    def used(self) -> list[int]:
        return sorted({*self.fields.values(), *self.unmodelled, *self.skips})


def match(kind: str, names: Sequence[str], named: Mapping[str, str], skips: Mapping[str, frozenset[str]]) -> Columns:
    """`named` gives the columns that the user chose; an empty name turns a field off."""
    columns = Columns(names)
    folded = [fold(name) for name in names]
    taken = {fold(name) for name in [*named.values(), *skips]}
    missing = []
    for name in FIELDS[kind]:
        if name in named:
            found = _positions(folded, named[name]) if named[name] else []
            missing += [f'"{named[name]}" (for {name})'] if named[name] and not found else []
        else:
            found = _by_synonym(kind, name, folded, taken)
        if found:
            columns.fields[name] = found[0]
        if len(found) > 1:
            both = f'"{names[found[0]]}" and "{names[found[1]]}"'
            columns.clashes[name] = f"columns {both} could both be the {name}; choose with --column {name}=NAME"
    for name, values in skips.items():
        columns.skips |= dict.fromkeys(_positions(folded, name), values)
        missing += [] if fold(name) in folded else [f'"{name}" (for rows to skip)']
    columns.side_is_command = "command" not in columns.fields
    missing += _complete(kind, columns.fields, named)
    columns.missing = missing
    unmodelled = {fold(name) for name in _UNMODELLED[kind].split()} - taken
    columns.unmodelled = [position for position, name in enumerate(folded) if name in unmodelled]
    return columns


def _positions(folded: list[str], name: str) -> list[int]:
    return [position for position, found in enumerate(folded) if found == fold(name)]


def _by_synonym(kind: str, name: str, folded: list[str], taken: set[str]) -> list[int]:
    if name == "event":  # only a profile can say that a trade file holds more than trades
        return []
    spellings = [table.get(name, "").partition("|") for table in (_OWN[kind], _SHARED)]
    for words in (f"{name} {spellings[0][0]} {spellings[1][0]}", f"{spellings[0][2]} {spellings[1][2]}"):
        wanted = {fold(word) for word in words.split()} - taken
        if found := [position for position, column in enumerate(folded) if column in wanted]:
            return found
    return []


def _complete(kind: str, fields: dict[str, int], named: Mapping[str, str]) -> list[str]:
    """Let one field stand in for another, and return those that are still missing."""
    if "timestamp" not in fields and "date" in fields:
        fields["timestamp"] = fields.pop("date")
    if kind == "orders":
        if "command" not in fields and "side" in fields:
            fields["command"] = fields.pop("side")
        required = ["command", "id", "quantity", "price"]
    elif "maker_id" in fields and "bid_id" not in fields:
        required = ["maker_id", "taker_id", "maker_side" if "maker_side" in fields else "taker_side", "quantity"]
    else:
        required = ["bid_id", "ask_id", "quantity"]
        for name in _BY_ROLE:
            if name.endswith("_id") or name not in named:
                fields.pop(name, None)
    return [f'"{name}"' for name in required if name not in fields and not named.get(name)]
