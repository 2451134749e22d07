"""Opens FIX logs as one log of orders and trades, and gives the refusals and caveats that only they have."""

from collections.abc import Iterator
from dataclasses import replace

from cda_check.logs.context import Context
from cda_check.logs.decode.notation import Notation
from cda_check.logs.fix import instruments
from cda_check.logs.fix.codes import Fate
from cda_check.logs.fix.events import FixEvents
from cda_check.logs.plan import LogPlan, Plan, Traits
from cda_check.model import KINDS, Account, File, InputError, place, shown
from cda_check.sources.files import LogFiles

ONE_SIDED = (
    "most fills have no other side, so this seems to be one client's log, which cannot be checked."
    " Give the venue's logs of all its sessions"
)
_RESERVATIONS = {
    "unanswered": "new orders that got no answer, and were left out",
    "unanswered-cancel": "cancels that got no answer, and were not followed",
    "unrequested": "reports of live orders that no request in the log enters",
    "restated": "restatements and suspensions, which are not modelled",
    "unsupported": "quotes, lists, crosses and multileg orders, which are not modelled",
}
_UNASKED = "cancels that their session never asked for and no rule demands, which may be faults, and were not followed"
_EXPIRIES = "expiries that were taken as deletes, since their orders' terms do not explain them"
_PRESUMED = "replaces and mass cancels that got no answer, and were taken as accepted"
_AFTER_GONE = "fills of orders that had been reported cancelled or expired"
_DOUBTFUL = "orders that give too little of their instrument, so that their book is a guess"


def drafted(files: LogFiles, events: FixEvents, context: Context) -> Plan:
    """Returns the context's plan with these events as its one log, and with the settings that read them."""
    if not (events.found.clients or context.settings.in_progress):
        raise InputError(files.name, "there is no NewOrderSingle (35=D); give the venue's logs, with both directions")
    table = events.under(context.settings)
    settings = table.reading.settings
    numbers = [context.files.add(File(name, files.name, True)) for name in events.logs.files]
    traits = dict.fromkeys(KINDS, Traits())
    log = LogPlan(files, [table], [place(numbers[0], 0)], Notation.given("", settings), traits, fix=table)
    return replace(context.plan, settings=settings).with_log(log)


def with_times(plan: Plan) -> Plan:
    """Returns a plan that shows each instruction's time. The sessions' clocks may differ, so nothing goes by it."""
    log = plan.logs["orders"]
    if log.fix is None or log.traits["orders"].shows_time:
        return plan
    traits = {**log.traits, "orders": replace(log.traits["orders"], shows_time=True)}
    return plan.with_log(replace(log, tables=[log.fix.with_column("Time")], traits=traits))


def require_both_sides(name: str, events: FixEvents, trades: int, flawed: int) -> None:
    """Refuses a log whose fills lack their other sides through no fault of the venue."""
    flawed -= events.reading.settings.in_progress  # the last may have yet to get its other side
    if len(events.found.clients) == 1 and 2 * flawed > trades:
        raise InputError(name, ONE_SIDED)


def reservations(events: FixEvents, account: Account) -> Iterator[tuple[str, str, int]]:
    """Yields the caveats that only FIX has: each one's kind, text and count."""
    found, is_partial = events.found, events.reading.settings.rules.partial
    counts = [
        ("unasked-cancel", _UNASKED, found.count(Fate.UNASKED) - events.demanded[Fate.UNASKED]),
        *((reason, text, account.left_out[reason]) for reason, text in _RESERVATIONS.items()),
        ("expiries", _EXPIRIES, found.count(Fate.EXPIRY) - events.demanded[Fate.EXPIRY]),
        ("unanswered-change", _PRESUMED, found.count(Fate.UNANSWERED_UPDATE, Fate.UNANSWERED_CANCEL_ALL)),
        ("traded-after-gone", _AFTER_GONE, found.fills_after_gone),
    ]
    for kind, text, count in counts:
        if count and not (is_partial and kind == "unrequested"):
            yield kind, f"{text}: {count:,}", count
    if doubtful := found.instruments.doubtful:
        example = instruments.in_full(doubtful[0]).decode(errors="backslashreplace")
        yield "instruments-guessed", f"{_DOUBTFUL}, such as {shown(example)}", len(doubtful)
    if found.changes_instrument:
        yield "instrument-changed", "a replace names another instrument than its order, which stayed in its book", 0
    if not events.logs.has_sums:
        yield "sums-not-checked", "the first CheckSum (10) is wrong, so none was checked, and damage could pass", 0
