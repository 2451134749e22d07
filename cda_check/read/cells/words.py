"""The words of the columns that hold one of a few values."""

from __future__ import annotations

import re

from cda_check.model import codes
from cda_check.read.cells import is_null

TRADE, CANCEL = 0, 1

_BUY, _SELL = "buy b bid", "sell s ask offer"
_CONDITIONS = {
    codes.IOC: "ioc immediate_or_cancel fak fill_and_kill",
    codes.FOK: "fok fill_or_kill",
    codes.POST_ONLY: "post_only gtx",
}
_SIDES = {codes.BID: _BUY, codes.ASK: _SELL}

# For each field, each code's spellings. The first is the one we write.
SPELLINGS: dict[str, dict[int, str]] = {
    "command": {
        codes.BUY: _BUY,
        codes.SELL: _SELL,
        codes.UPDATE: "update modify amend replace change",
        codes.DELETE: "delete del cancel cxl remove cancelled canceled",
        codes.AUCTION: "auction",
        codes.UNCROSS: "uncross",
        codes.NEW: "new add insert create place submit",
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
}
_IF_EMPTY = {"type": codes.LIMIT, "time_in_force": codes.GTC}
_REQUIRED = ("command", "event")


def fold(name: str) -> str:
    """Letter case, spaces and punctuation do not matter in a word or a column's name."""
    return re.sub(r"[\W_]", "", name.casefold())


_CODES = {
    field: {fold(word): code for code, spellings in words.items() for word in spellings.split()}
    for field, words in SPELLINGS.items()
}


def name(field: str, code: int) -> str:
    return SPELLINGS[field][code].split()[0]


def parse(field: str, text: str) -> int:
    if (code := _CODES[field].get(fold(text))) is not None:
        return code
    if is_null(text) and field not in _REQUIRED:
        return _IF_EMPTY.get(field, codes.NONE)
    known = ", ".join(name(field, code) for code in SPELLINGS[field])
    cause = f"is not a known {field.replace('_', ' ')}; " if text else ""
    raise ValueError(f"{cause}expected one of {known}")
