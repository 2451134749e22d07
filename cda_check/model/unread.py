"""What we know, by its name, of a column that is no field. A nested name, such as order.peg.offset, counts too."""

import re
from collections.abc import Iterable

from cda_check.model.text import fold

SAYS_WHAT = "unmodelled"  # in FIX, the column whose cells name the tag

# These bear on matching, so a real value leaves its symbol undecided. Each is a pattern for a folded name.
_TRIGGERS = "(sl|tp|stop)?trigger(by|on|type|method|source|signal|(px|price)(type|source))|workingtype|stoptrigger"
_OUTCOMES = "outcome(id|index|name|side)?"
_UNMODELLED = (
    "reduce(only|position)|closeonly|closeposition|closeontrigger",
    "(price)?peg(ged)?|peg(ged)?(offset|type|diff|price|ref|to|limit|scope|move|round).*|midpoint(peg|only)?",
    "trail(ing)?|trail(ing)?(amount|percent|offset|delta|stop|price|value|distance).*|callback(rate|ratio)",
    "discretion.*",
    "allornone|aon|ioc|fok|immediateorcancel|fillorkill|execinsts?|iceberg(qty|quantity|size)?|displaymethod",
    _OUTCOMES,
    "effective(time|at|from|date)|validfrom|activ(ation|ate)(time|at|price)|goodafter(time)?|notbefore|expiredate",
    "oco(id|orderid|group)?|contingencytype|linkedorderid|orderlistid",
    "prorata|priority(class|level|flag)|protection(price|points)",
    _TRIGGERS,
    SAYS_WHAT,
)
_UNSET = re.compile(r"-?0*[.,]?0*|-1|f|false|n|no|none|off|unset|nopeg|\[\]|\{\}")
_LAST_PRICE = re.compile("(last|lasttrade|trade|contract)(price)?|default")  # the trigger that is modelled

# These may or may not, so they get a caveat of their own.
_SUSPECTS = {
    "orders": "status|orderstatus|ordstatus|stpmode|stp|selftrade|flags",
    "trades": "status|tradestatus|busted|cancell?ed",
    "book": "",
    "opening": "",
}

# These have none.
_REMARKS = (
    "checksum|crc(32)?|signature|comments?|notes?|memo|remarks?|description|unnamed0|indexlevel0"
    "|(maker|taker|buyer|seller|buy|sell)?(fees?|commission|rebate)(amount|asset|currency|ccy|rate|bps)?"
    "|latency(ns|us|ms)?|(client|source)?ip(address)?|host(name)?|useragent|loglevel|logger|thread|pid|traceid"
)
_TRADE_NAMES = "(trade|exec|execution|fill|deal|match)(id|no|number)"  # where they pair nothing


def is_unmodelled(name: str) -> bool:
    """Returns whether a column bears on matching in a way that is not modelled."""
    return _fits(f"(?:is|has|order)?(?:{'|'.join(_UNMODELLED)})(?:flag)?", name.split("."))


def is_real(name: str, text: str) -> bool:
    """Returns whether a cell of such a column asks for anything, rather than saying "no" or giving the usual."""
    if _fits(_OUTCOMES, name.split(".")):  # here NO and 0 name one
        return True
    is_usual = _fits(_TRIGGERS, name.split(".")) and _LAST_PRICE.fullmatch(fold(text))
    return not (is_usual or _UNSET.fullmatch(text.lower().replace("_", "")))


def is_suspect(name: str, kinds: Iterable[str]) -> bool:
    """Returns whether a column that we do not know could well change matching."""
    return is_unmodelled(name) or any(re.fullmatch(_SUSPECTS[kind], fold(name.split(".")[-1])) for kind in kinds)


def has_no_bearing(name: str, kind: str) -> bool:
    """Returns whether a column is known to leave matching alone."""
    return bool(re.fullmatch(_REMARKS + f"|{_TRADE_NAMES}" * (kind in ("orders", "trades")), fold(name.split(".")[-1])))


def _fits(pattern: str, parts: list[str]) -> bool:
    """Returns whether any part of a nested name fits, alone or with those after it."""
    names = (fold(text) for at, part in enumerate(parts) for text in (part, "".join(parts[at:])))
    return any(re.fullmatch(pattern, name) for name in names)
