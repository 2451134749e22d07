"""Says what cannot be judged before the logs have ended."""

from cda_check.logs.pair import Logs
from cda_check.model import CheckError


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
