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
    order if it has a quantity and a price of its own. Otherwise only its `type` is in doubt, as anything may have one.
    """
    holder, parts = name.rpartition(".")[0], name.split(".")
    if not holder or any(each.startswith(holder + ".") for each in core):
        return set()
    members = {fold(each.removeprefix(holder + ".")) for each in names if each.startswith(holder + ".")}
    if all(members & FIELDS["orders"][field].ranks.keys() for field in ("quantity", "price")):
        return {fold(".".join(parts[at:])) for at in range(1, len(parts))}
    return set() if _WRAPPER.fullmatch(fold(parts[-2])) else {"type"}
