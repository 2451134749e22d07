"""Makes the plan for a check's files, and widens it when decoding needs more."""

from __future__ import annotations

from collections import deque
from collections.abc import Mapping
from dataclasses import replace
from typing import TYPE_CHECKING

from cda_check.logs import one_clock, sampling
from cda_check.logs.context import Context
from cda_check.logs.decode.scales import DIGITS, Measure
from cda_check.logs.log import Log
from cda_check.logs.needs import Need, NeedMore
from cda_check.logs.plan import Plan
from cda_check.model import KINDS, LOGS_CHANGED, Account, CheckError, InputError, Unit
from cda_check.model.report import Undecided
from cda_check.native.workers import Workers
from cda_check.sources.files import LogFiles

if TYPE_CHECKING:
    from cda_check.logs.fix.events import FixEvents

MAX_SET_ASIDE = 50  # symbols, one at a time
_TOO_LONG = f"a rebuilt order, or a price in a log with hidden orders, needs more than {DIGITS} digits, the limit"


def infer(files: Mapping[str, LogFiles], context: Context, fix: FixEvents | None) -> Plan:
    """Returns the context's plan, with all that the files' headers and first rows show."""
    plan, is_one_log = context.plan, files["orders"] is files["trades"]
    if fix:
        from cda_check.logs.fix import log as fix_log

        plan = fix_log.drafted(files["orders"], fix, context)
        context = context.under(plan)
    draft = (
        plan.logs["orders"] if fix else sampling.draft(files["orders"], KINDS if is_one_log else ["orders"], context)
    )
    plan = plan.with_log(sampling.studied(draft, context))
    is_quiet_day = "opening" in files and draft.tables and not is_one_log  # its book goes through unchanged
    if not (plan.settings.in_progress or is_quiet_day):
        _require_orders(Log(plan.logs["orders"], context))
    for kind in (kind for kind in files if kind not in plan.logs):
        plan = plan.with_log(sampling.studied(sampling.draft(files[kind], [kind], context), context))
    return _checked(plan, context)


def widen(context: Context, more: NeedMore, workers: Workers) -> Plan:
    """Returns a plan that covers the need. To find that out may take a pass over the logs, with needs of its own."""
    plan = context.plan
    if (more.need, more.kind) in plan.met and more.undecided:
        return _with_one_more(plan, more.undecided)
    if (more.need, more.kind) in plan.met:
        raise CheckError(_TOO_LONG if more.need is Need.DIGITS else LOGS_CHANGED)
    try:
        wider = _covering(more, context, workers)
    except NeedMore as other:
        return widen(context, other, workers)
    return replace(wider, met=wider.met | {(more.need, more.kind)})


def _covering(more: NeedMore, context: Context, workers: Workers) -> Plan:
    plan = context.plan
    log = Log(plan.logs[more.kind or "trades"], context)
    match more.need:
        case Need.COLUMNS:
            return _checked(plan.with_log(sampling.surveyed(log.plan, context)), context)
        case Need.DECIMAL_MARK:
            other = Log(plan.logs["trades" if more.kind == "orders" else "orders"], context)
            return plan.with_log(sampling.with_decimal_mark(log, other))
        case Need.DATE_ORDER:
            return plan.with_log(sampling.with_date_order(log))
        case Need.ID_MARKS:
            return sampling.with_id_marks(context)
        case Need.DIGITS:
            return _measured(context)
        case Need.UNDECIDED:
            found = [each for log in dict.fromkeys(plan.logs.values()) for each in Log(log, context).undecided()]
            return _with_undecided(plan, [*filter(None, [more.undecided]), *found])
        case Need.REJECTIONS:
            from cda_check.logs import rejections

            return replace(plan, rejected=rejections.places(Log(plan.logs["orders"], context), log))
        case Need.OWNERS:
            return replace(plan, reads_owners=True)
        case Need.HALTS:
            return replace(plan, has_halts_of_all=True)
        case Need.SORTED_TRADES:
            return replace(plan, is_in_sequence=False)
        case Need.CORRECTIONS:
            from cda_check.logs.normalise.corrections import Corrections

            trades = (piece["trades"] for piece in log.decode(workers, Account()) if "trades" in piece)
            return replace(plan, corrections=Corrections.of(trades))


def _with_undecided(plan: Plan, found: list[Undecided]) -> Plan:
    """Returns a plan that leaves these symbols out too. Each keeps its first cause."""
    undecided = {each.symbol: each for each in reversed(found)} | dict(plan.undecided)
    return replace(plan, undecided=undecided, corrections=None, met=plan.met - {(Need.CORRECTIONS, "")})


def _with_one_more(plan: Plan, found: Undecided) -> Plan:
    """Sets aside a symbol that only decoding or a replay could show. Each costs a pass, so at last all go."""
    if found.symbol in plan.undecided or None in plan.undecided:
        raise CheckError(LOGS_CHANGED)
    if sum(need is Need.UNDECIDED for need, _ in plan.met) >= MAX_SET_ASIDE:
        cause = f"{found.cause}. So many symbols are like this that none was judged; use --symbol or --except-symbol"
        found = replace(found, symbol=None, cause=cause)
    return _with_undecided(replace(plan, met=plan.met | {(Need.UNDECIDED, f"of {found.symbol}")}), [found])


def _measured(context: Context) -> Plan:
    """Finds the digits that each symbol needs, in one pass over all the logs."""
    plan, measures = context.plan, {unit: Measure() for unit in context.plan.scales}
    for log in dict.fromkeys(plan.logs.values()):
        # One thread, so that a refusal names the same line on any machine.
        deque(Log(log, context.under(replace(plan, scales=measures))).decode(Workers(1), Account()), maxlen=0)
    scales = {
        unit: measure.fitted(unit is Unit.PRICE and plan.settings.rules.uses("pegs"))
        for unit, measure in measures.items()
    }
    return replace(plan, scales=scales, corrections=None, met=plan.met - {(Need.CORRECTIONS, "")})  # they hold numbers


def _require_orders(log: Log) -> None:
    if "orders" not in log.plan.filled:
        raise InputError(log.name, "there are no orders, so there is nothing to check")
    shows_trades = "trades" not in log.kinds or "trades" in log.plan.filled or log.plan.fix
    if not (shows_trades or log.has("trades", "bid_id") or log.has("trades", "maker_id")):
        advice = "Give the trade log too (/dev/null if there were none), or say in a profile which command is a trade"
        raise InputError(log.name, f"there are only orders in it. {advice}")


def _checked(plan: Plan, context: Context) -> Plan:
    """Refuses logs that lack a column which the options need, and notes one that has no symbols."""
    settings = plan.settings
    if "opening" in plan.logs and plan.logs["orders"].fix:
        cause = "FIX logs know an order only by the request that entered it; give the earlier days' logs too"
        raise CheckError(f"--opening-book cannot be used here: {cause}")
    if "opening" in plan.logs and settings.rules.partial:
        cause = "it would excuse an order that is in neither the book nor the log"
        advice = "Leave it out, or use --no-partial if the profile sets it; for logs that stop early, use --in-progress"
        raise CheckError(f"--partial does not go with --opening-book: {cause}. {advice}")
    if settings.rules.max_delay is not None:
        one_clock.require(plan, context)
    logs = {kind: Log(log, context) for kind, log in plan.logs.items() if kind in log.filled}
    if "opening" in logs and "orders" in logs:
        one_clock.require_for_expiry(logs["opening"], logs["orders"])
    without_symbols = [log.name for kind, log in logs.items() if not log.plan.traits[kind].has_symbols]
    for kind, log in logs.items():
        if settings.needs_sequence() and log.kinds in (["orders"], ["trades"]) and not log.has(kind, "sequence"):
            cause = "there is no sequence column; a shared sequence needs one in both files"
            raise InputError(log.name, f"{cause}. Name it with --column sequence=NAME")
    if settings.symbols and logs and len(without_symbols) == len(logs):
        cause = "there is no symbol column for --symbol to select by; name it with --column symbol=NAME"
        raise InputError(without_symbols[0], cause)
    lacks_own = "orders" in logs and not logs["orders"].plan.traits["orders"].has_symbols
    if (settings.profile.symbols or settings.rules.differ_by_symbol()) and lacks_own:
        cause = "there is no symbol column for the profile's symbols to go by; name it with --column symbol=NAME"
        raise InputError(without_symbols[0], cause)
    if settings.except_symbols and without_symbols:
        cause = "there is no symbol column for --except-symbol to go by; name it with --column symbol=NAME"
        raise InputError(without_symbols[0], cause)
    if settings.profile.rebuilds and (trades := logs.get("trades")):
        has = trades.lookup("trades").__contains__
        if not (has("price") and (has("taker_side") or has("maker_side") or (has("role") and has("side")))):
            cause = "rebuild_from_trades needs prices, and a taker_side or maker_side under [trades.columns]"
            raise InputError(trades.name, f"{cause}; or a side and a role, where each side of a fill has a row")
    return replace(plan, lacks_symbols=without_symbols[-1] if without_symbols else None)
