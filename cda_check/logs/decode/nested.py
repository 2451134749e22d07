"""Judges whether a nested name speaks of the row itself, as order.type does, or of something else, as fee.type does."""

import re
from collections.abc import Collection, Sequence
from functools import lru_cache

from cda_check.model import FIELDS, fold, unread

# Objects that describe a charge or another order.
_FOREIGN = re.compile(
    "(maker|taker)?(fees?|commissions?|rebates?)"
    "|(attached)?(takeprofit|stoploss|tp|sl|tpsl|bracket|parent|child|linked|attached)(order|onfill)?"
)
# Objects that only group a row's own fields.
_WRAPPER = re.compile(
    "(order|exec|execution)?(data|payload|body|details?|info|terms|params|parameters|options|flags|attributes|spec)?"
    "|header|meta|msg|message|event|request|new|place|neworder"
)
# These group them too, but a plain `type` in one may well be its own.
_GROUP = re.compile(
    "(order|exec|execution)?(conditions|constraints|instructions|qualifiers|properties|settings|config|configuration)"
    "|metadata|amend|update|modify|replace|cancel"
)
# The fields that a log can do without, and that excuse a missed trade if they are read from the wrong object. Each
# has the objects that it belongs in, apart from wrappers and those named like the field.
_HOMES = {name: "" for name, field in FIELDS["orders"].items() if field.is_term} | {
    "type": "",
    "post_only": "",
    "time_in_force": "validity duration",
    "expire_time": "validity duration timeinforce tif",
    "display_quantity": "iceberg reserve",
    "owner": "user client customer member party",
    "symbol": "market book",
}


@lru_cache(maxsize=1 << 13)  # a header is matched many times over
def is_foreign(name: str, kind: str) -> bool:
    """Returns whether a name lies within a fee, an attached order, or a term of an order that is not modelled."""
    *holders, last = map(fold, name.split("."))
    if not holders or (holders[-1] == "iceberg" and last in FIELDS["orders"]["display_quantity"].ranks):
        return False
    return any(map(_FOREIGN.fullmatch, holders)) or (kind == "orders" and unread.is_unmodelled(name))


def stray_endings(name: str, names: Sequence[str], core: Collection[str]) -> set[str]:
    """Returns the folded endings by which a name in an order log must not be recognised.

    `core` has the columns of the order's command, id, quantity and price. An object with none of them is another
    order if it has a quantity and a price of its own. Any other that we do not know gives no term, owner or symbol.
    """
    holder, parts = name.rpartition(".")[0], name.split(".")
    if not holder or _holds(holder, core):
        return set()
    endings = {fold(".".join(parts[at:])): at for at in range(1, len(parts))}
    members = {fold(each.removeprefix(holder + ".")) for each in names if each.startswith(holder + ".")}
    if all(members & FIELDS["orders"][field].ranks.keys() for field in ("quantity", "price")):
        return set(endings)
    return {
        ending
        for ending, at in endings.items()
        for field in _HOMES
        if ending in FIELDS["orders"][field].ranks and not _is_home(parts[:at], field, ending, core)
    }


def _is_home(holders: Sequence[str], field: str, ending: str, core: Collection[str]) -> bool:
    """Returns whether each of these objects, one within the other, is known to hold this field of the order itself."""
    known = {*FIELDS["orders"][field].ranks, *_HOMES[field].split()}

    def is_known(holder: str) -> bool:
        return holder in known or bool(_WRAPPER.fullmatch(holder) or (ending != "type" and _GROUP.fullmatch(holder)))

    return all(is_known(fold(each)) or _holds(".".join(holders[: at + 1]), core) for at, each in enumerate(holders))


def _holds(holder: str, names: Collection[str]) -> bool:
    return any(each.startswith(holder + ".") for each in names)
