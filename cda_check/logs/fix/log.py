"""Opens FIX logs as one log of orders and trades, and gives the refusals and caveats that only they have."""

from collections.abc import Iterator
from copy import copy
from dataclasses import replace

from cda_check.logs.context import Context
from cda_check.logs.decode.notation import Notation
from cda_check.logs.fix import terms
from cda_check.logs.fix.codes import Fate
from cda_check.logs.fix.events import FixEvents
from cda_check.logs.plan import LogPlan, Plan, Traits
from cda_check.model import KINDS, Account, File, InputError, place
from cda_check.sources.files import LogFiles

ONE_SIDED = (
    "most fills have no other side, so this seems to be one client's log, which cannot be checked."
    " Give the venue's logs of all its sessions"
)
_RESERVATIONS = {
    "unasked-cancel": "cancels that their session never asked for, which may be faults, and were not followed",
    "unanswered": "new orders that got no answer, and were left out",
    "restated": "restatements and suspensions, which are not modelled",
    "unsupported": "quotes, lists, crosses and multileg orders, which are not modelled",
}


def drafted(files: LogFiles, events: FixEvents, context: Context) -> Plan:
    """Returns the context's plan with these events as its one log, and with the settings that read them."""
    if not events.clients:
        raise InputError(files.name, "there is no NewOrderSingle (35=D); give the venue's logs, with both directions")
    table, given = copy(events), {"orders": events.in_requests, "trades": events.in_fills}
    has_corrections = bool(events.count(Fate.CORRECTION) or events.count(Fate.BUST))
    settings, table.names = terms.for_log(context.settings, given, bool(events.count(Fate.CANCEL_ALL)), has_corrections)
    numbers = [context.files.add(File(name, files.name, True)) for name in events.logs.files]
    traits = dict.fromkeys(KINDS, Traits())
    log = LogPlan(files, [table], [place(numbers[0], 0)], Notation.given("", settings), traits, fix=events)
    return replace(context.plan, settings=settings).with_log(log)


def require_both_sides(name: str, events: FixEvents, trades: int, flawed: int) -> None:
    """Refuses a log whose fills lack their other sides through no fault of the venue."""
    if len(events.clients) == 1 and 2 * flawed > trades:
        raise InputError(name, ONE_SIDED)


def reservations(events: FixEvents, account: Account) -> Iterator[tuple[str, str, int]]:
    """Yields the caveats that only FIX has: each one's kind, text and count."""
    for reason, text in _RESERVATIONS.items():
        if count := account.left_out[reason]:
            yield reason, f"{text}: {count:,}", count
    if count := events.count(Fate.EXPIRY):
        yield "expiries", f"expiries that were taken as deletes, since their orders give no time: {count:,}", count
    if not events.logs.has_sums:
        yield "sums-not-checked", "the first CheckSum (10) is wrong, so none was checked, and damage could pass", 0
