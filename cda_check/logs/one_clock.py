"""Refuses logs whose times cannot be compared in seconds, which --max-delay and a carried expiry time need."""

from collections.abc import Iterator

from cda_check.logs.context import Context
from cda_check.logs.decode import times
from cda_check.logs.decode.cells import numbers
from cda_check.logs.decode.cells.times import date_readings, split
from cda_check.logs.decode.raw import Column, Refused
from cda_check.logs.log import Log
from cda_check.logs.plan import Plan
from cda_check.model import KINDS, Account, InputError

FINER_THAN_SECONDS = 10**11  # as a count of seconds since 1970, this is thousands of years away
PLAIN = "its times are plain numbers, which --max-delay takes as seconds; if they are not, set time.format in a profile"


def require(plan: Plan, context: Context) -> None:
    """Raises `InputError` unless both logs have times, of one form."""
    logs = {kind: Log(plan.logs[kind], context.under(plan)) for kind in KINDS if kind in plan.logs[kind].filled}
    forms = {kind: _form(log, kind) for kind, log in logs.items()}
    for kind, log in logs.items():
        _require_date_order(log, kind)
    if len(set(forms.values())) > 1:
        cause = f"its times are {forms['trades']}, and the orders' are {forms['orders']}; --max-delay needs both alike"
        raise InputError(logs["trades"].name, cause)
    if "plain numbers" in forms.values():
        context.note_on(plan.logs["orders"].files.name, PLAIN)


def require_for_expiry(opening: Log, orders: Log) -> None:
    """Raises `InputError` if the opening book's expiry times are of another form than the order log's timestamps."""
    if opening.context.settings.profile.time_format or not opening.has("opening", "expire_time"):
        return
    _require_date_order(orders, "orders")
    if orders.has("orders", "timestamp") and (stamps := next(_columns(orders, "orders", "timestamp"), None)):
        try:
            for expiries in _columns(opening, "opening", "expire_time"):
                times.require_alike(stamps, expiries, orders.plan.traits["orders"].day_length)
        except Refused as refused:
            cause = f"its expiry times are not in the form of the timestamps of {orders.name}; write both alike"
            raise InputError(opening.name, cause, None, "expire_time") from refused


def _require_date_order(log: Log, kind: str) -> None:
    """Refuses a first date that reads both ways. A log is in order either way, but not in step with another file."""
    for field in ("timestamp", "date"):
        if not log.context.settings.date_order and log.has(kind, field):
            column = next(_columns(log, kind, field), None)
            parts = split(times.first_text(column)) if column else None
            days = date_readings(parts["date"]) if parts and parts["date"] else {}
            if days and len(set(days.values())) > 1:
                advice = "give --date-order day-first or month-first"
                raise InputError(log.name, f"its dates can be read two ways, and must fit another file's; {advice}")


def _columns(log: Log, kind: str, field: str) -> Iterator[Column]:
    """Yields a field's cells, piece by piece."""
    for part, stretch, wanted in log.pieces(set()):
        if (raw := part.raw_by_kind(stretch, wanted, Account()).get(kind)) and raw.size and field in part.lookups[kind]:
            yield part.lookups[kind].column(raw, field)


def _form(log: Log, kind: str) -> str:
    if not log.has(kind, "timestamp"):
        raise InputError(log.name, f"--max-delay needs times; name the column with --column {kind}.timestamp=NAME")
    if (column := next(_columns(log, kind, "timestamp"), None)) is None:
        return ""
    text, is_dated = times.first_text(column), bool(log.plan.traits[kind].day_length)
    if times.is_numeric(column) and not log.context.settings.profile.time_format:
        if is_dated or min(numbers.readings(text).values()) >= FINER_THAN_SECONDS:
            raise InputError(log.name, "--max-delay needs the unit of its times; set time.format in a profile")
        return "plain numbers"
    if times.is_numeric(column):
        return "in the profile's format" + ", with dates" * is_dated
    parts = split(text)
    return "dates and times" if is_dated or (parts and parts["date"]) else "times of day"
