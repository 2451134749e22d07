"""The words of the columns that hold one of a few values."""

from __future__ import annotations

import re
from functools import lru_cache

from cda_check.logs.decode.cells import is_null, narrowed
from cda_check.model import codes

TRADE, CANCEL, REPORT, CORRECTION, BUST = range(5)  # what a row of the trade file is

_BUY, _SELL = "buy b bid", "sell s ask offer"
_CONDITIONS = {
    codes.IOC: "ioc immediate_or_cancel fak fill_and_kill",
    codes.FOK: "fok fill_or_kill",
    codes.POST_ONLY: "post_only gtx limit_maker maker_only alo poc",
}
_FILLS = "trade fill match execution executed filled partial_fill pfill partially_filled part_filled traded"
_TRUTH = {0: "false f no n 0", 1: "true t yes y 1"}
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
        codes.CANCEL_ALL: "cancel_all mass_cancel delete_all cancel_all_orders order_mass_cancel",
    },
    "type": {
        codes.LIMIT: "limit lmt",
        codes.MARKET: "market mkt",
        codes.STOP: "stop stop_loss stop_market",
        codes.STOP_LIMIT: "stop_limit stop_loss_limit",
        codes.TO_LIMIT: "market_to_limit mtl",
        codes.OWN_BEST: "own_best",
        **_CONDITIONS,
    },
    "time_in_force": {
        codes.GTC: "gtc good_till_cancel good_till_cancelled good_till_canceled",
        codes.DAY_ORDER: "day gfd good_for_day",
        codes.GOOD_TILL: "gtd gtt good_till_date good_till_time",
        **_CONDITIONS,
    },
    "post_only": _TRUTH,
    "hidden": _TRUTH,
    "self_trade": {
        codes.ALLOW: "allow none off",
        codes.CANCEL_RESTING: "cancel_resting expire_maker cancel_oldest cancel_maker cancel_passive co",
        codes.CANCEL_INCOMING: "cancel_incoming expire_taker cancel_newest cancel_taker cancel_aggressor cn",
        codes.CANCEL_BOTH: "cancel_both expire_both cb",
        codes.DECREMENT: "decrement decrement_and_cancel dc",
    },
    "role": {0: "maker m passive added add resting 1", 1: "taker t aggressor aggressive removed remove incoming 2"},
    "side": _SIDES,
    "taker_side": _SIDES,
    "maker_side": _SIDES,
    "event": {TRADE: "trade", CANCEL: "cancel"},
    "exec_type": {
        TRADE: f"{_FILLS} partial full_fill complete_fill 1 2 f",
        REPORT: "report new ack accepted acknowledged open booked cancel cancelled canceled replace replaced modified"
        " amended reject rejected expired done_for_day pending_new pending_cancel pending_replace restated triggered"
        " cancel_rejected order_status 0 3 4 5 6 8 a c d e i l",
        CORRECTION: "correction correct corrected trade_correct trade_correction g",
        BUST: "bust busted trade_cancel trade_bust h",
    },
    # The commands of a file that has nothing but execution reports.
    "report": {
        codes.NEW: "new accepted ack 0",
        codes.DELETE: "cancelled canceled expired done_for_day 4 c 3",
        codes.UPDATE: "replaced 5",
        codes.FILL: "trade partial 1 2 f g h trade_correct trade_cancel",
        codes.REPORT: "rejected reject pending_new pending_cancel pending_replace cancel_rejected "
        "order_status 8 6 a e i",
    },
}
# Real order types that leave the paper's model.
_NOT_MODELLED = re.compile(
    "(?P<pegged>.*peg.*|midpoint)|(?P<trailing>.*trail.*)|(?P<allornone>aon|allornone)|(?P<prorata>prorata)"
)
_MODEL_NAMES = {"allornone": "all-or-none", "prorata": "pro-rata"}
_IF_EMPTY = {"time_in_force": codes.GTC, "post_only": 0, "hidden": 0, "self_trade": 0}
_REQUIRED = ("command", "event", "exec_type")


@lru_cache(maxsize=1 << 12)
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
    text = text[:-2] if text.endswith(".0") else text
    return None if text.startswith("#") else _CODES[field].get(fold(text))


def parse(field: str, text: str) -> int:
    if (code := find(field, text)) is not None:
        return code
    if is_null(text) and field not in _REQUIRED:
        return _IF_EMPTY.get(field, codes.NONE)
    if found := _NOT_MODELLED.fullmatch(fold(text)):
        what = _MODEL_NAMES.get(found.lastgroup or "", found.lastgroup)
        raise ValueError(
            f"is not modelled: {what} orders cannot be checked. Choose symbols that have none with --symbol"
        )
    cause = f"is not a known {field.replace('_', ' ')}; " if text else ""
    raise ValueError(f"{cause}expected {known(field)}")


def known(field: str) -> str:
    return "one of " + ", ".join(name(field, code) for code in SPELLINGS[field] if code != codes.FILL)
