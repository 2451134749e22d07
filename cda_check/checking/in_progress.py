"""Says what cannot be judged before the logs have ended, and how far they were judged."""

from collections.abc import Iterator

from cda_check.checking.compare.verdict import Verdict
from cda_check.logs.pair import Logs
from cda_check.logs.streams import Streams
from cda_check.model import Caveat, CheckError, counted, line_of, shown
from cda_check.model.errors import TooSoon


def refuse_what_needs_the_end(logs: Logs) -> None:
    """Raises `CheckError` for the first option that needs a log whole, with the reason."""
    settings = logs.settings
    reasons = {
        "--sort": settings.sort and "a row that has yet to come may belong anywhere",
        "--book": settings.book is not None and "a closing book is of the day's end",
        "--partial": settings.rules.partial and "an order that has yet to be logged would pass for an unseen one",
        "--killed-on-arrival": settings.rules.killed_on_arrival and "it must know that an order never trades",
        "a profile that takes orders or cancels from the trade log": settings.merges_logs()
        and "it merges the two logs",
        "a profile that skips orders by id": logs.order_log.skips_by_id() and "it must know all their trades",
    }
    for option, reason in reasons.items():
        if reason:
            raise CheckError(f"{option} needs the logs whole, since {reason}; check them once they have ended")


def refuse_what_an_answer_may_explain(logs: Logs, verdict: Verdict) -> None:
    """Raises for a mismatch in a FIX log that follows a request with no answer, since that decides if it counts."""
    fix = logs.order_log.plan.fix
    if fix and 0 < (line := line_of(fix.found.first_unanswered())) <= line_of(verdict.place):
        cause = f"this request has no answer yet, which may be why the trades differ at line {line_of(verdict.place)}"
        advice = "check again later, or without --in-progress if no answer will come"
        raise TooSoon(fix.found.logs.name, f"{cause}; {advice}", line)


def caveat(streams: Streams, verdict: Verdict) -> Caveat:
    """Returns how far the logs were judged. Only a match with nothing pending passes --strict."""
    files = dict.fromkeys(log.plan.files for log in streams.decoded.logs.values())
    cut = [source.name for each in files for source in each.unfinished()]
    others = [f"the unfinished last record of {name}" for name in cut]
    if not verdict.matches:
        rest = "; ".join(["the rest", *others])
        return Caveat("pending", f"each symbol was judged as far as both logs reach. Pending: {rest}", False)
    pending, (instructions, trades) = verdict.pending, streams.delivered.values()
    instructions -= streams.opening_rows
    judged = (
        f"{instructions - pending.instructions:,} of {counted(instructions, 'instruction')}"
        f" and {trades - pending.trades:,} of {counted(trades, 'trade')} were judged, as far as both logs reach"
    )
    waiting = [*_waiting(streams, verdict), *others]
    text = f"{judged}. Pending: {'; '.join(waiting)}" if waiting else f"{judged}. Nothing is pending"
    return Caveat("pending", text, not waiting, count=pending.instructions + pending.trades + len(cut))


def _waiting(streams: Streams, verdict: Verdict) -> Iterator[str]:
    pending, context = verdict.pending, streams.context
    if not streams.order_rows:
        yield "the first order"
    if pending.instructions:
        since = f", the first at {context.files.exact(pending.first)}" if pending.first else ""
        yield counted(pending.instructions, "instruction") + since
    if pending.trades:
        yield counted(pending.trades, "trade")
    if verdict.open_auctions:
        yield f"the uncross of {counted(verdict.open_auctions, 'auction')}"
    for name in sorted(context.selected - context.symbols.codes.keys()):
        yield f"--symbol {shown(name)}, which is in neither log yet"
