"""The words of the columns that hold one of a few values."""

from __future__ import annotations

import re

from cda_check.decode.cells import is_null, narrowed
from cda_check.model import codes

TRADE, CANCEL, REPORT = 0, 1, 2  # what a row of the trade file is

_BUY, _SELL = "buy b bid", "sell s ask offer"
_CONDITIONS = {
    codes.IOC: "ioc immediate_or_cancel fak fill_and_kill",
    codes.FOK: "fok fill_or_kill",
    codes.POST_ONLY: "post_only gtx",
}
_FILLS = "trade fill match execution executed filled partial_fill pfill partially_filled part_filled traded"
_SIDES = {codes.BID: _BUY, codes.ASK: _SELL}

# For each field, each code's spellings. The first is the one we write.
SPELLINGS: dict[str, dict[int, str]] = {
    "command": {
        codes.BUY: _BUY,
        codes.SELL: _SELL,
        codes.UPDATE: "update modify amend replace change updated modified amended replaced modify_order amend_order",
        codes.DELETE: "delete del cancel cxl remove cancelled canceled deleted cancel_order delete_order",
        codes.AUCTION: "auction",
        codes.UNCROSS: "uncross",
        codes.NEW: "new add insert create place submit order new_order add_order",
        codes.FILL: _FILLS,
    },
    "type": {
        codes.LIMIT: "limit lmt",
        codes.MARKET: "market mkt",
        codes.STOP: "stop stop_loss stop_market",
        codes.STOP_LIMIT: "stop_limit stop_loss_limit",
        **_CONDITIONS,
    },
    "time_in_force": {codes.GTC: "gtc day good_till_cancel good_till_cancelled", **_CONDITIONS},
    "side": _SIDES,
    "taker_side": _SIDES,
    "maker_side": _SIDES,
    "event": {TRADE: "trade", CANCEL: "cancel"},
    "exec_type": {
        TRADE: f"{_FILLS} partial full_fill complete_fill 1 2 f",
        REPORT: "report new ack accepted acknowledged open booked cancel cancelled canceled replace replaced modified"
        " amended reject rejected expired done_for_day pending_new pending_cancel pending_replace restated triggered"
        " cancel_rejected order_status 0 3 4 5 6 8 a c d e i l",
    },
}
_IF_EMPTY = {"time_in_force": codes.GTC}
_REQUIRED = ("command", "event", "exec_type")


def fold(name: str) -> str:
    """Letter case, spaces and punctuation do not matter in a word or a column's name."""
    return re.sub(r"[\W_]", "", narrowed(name).casefold())


_CODES = {
    field: {fold(word): code for code, spellings in words.items() for word in spellings.split()}
    for field, words in SPELLINGS.items()
}


def name(field: str, code: int) -> str:
    return SPELLINGS[field][code].split()[0]


def find(field: str, text: str) -> int | None:
    # A row that is commented out must not pass for a row.
    return None if text.startswith("#") else _CODES[field].get(fold(text))


def parse(field: str, text: str) -> int:
    if (code := find(field, text)) is not None:
        return code
    if is_null(text) and field not in _REQUIRED:
        return _IF_EMPTY.get(field, codes.NONE)
    cause = f"is not a known {field.replace('_', ' ')}; " if text else ""
    raise ValueError(f"{cause}expected {known(field)}")


def known(field: str) -> str:
    return "one of " + ", ".join(name(field, code) for code in SPELLINGS[field] if code != codes.FILL)
