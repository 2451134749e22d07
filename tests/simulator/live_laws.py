"""The laws of logs that are still being written, and of logs that share a clock."""

from dataclasses import replace

from tests.simulator.outfit import Outfit
from tests.simulator.runs import Broken, checked

LOGS = ("orders", "trades", "events")


def for_logs_in_progress(dress, may_be_refused=False):
    # A fill is wrong until its correction is logged, and the stray symbol is never judged.
    dress = dress.without("stray", "writes", *["amendments"] * (dress.amendments == "corrections"))
    if may_be_refused:
        return dress
    dress = dress.without("is_partial", "has_book", "hides_kills", *["order"] * (dress.order == "shuffled"))
    return dress.without(*["layout"] * (dress.layout == "parts"), *["archive"] * (dress.archive == "zip"))


def logs_cut_anywhere_pass_in_progress(day, dress, random):
    shares = {name: random.choice([1, random.random() ** 4, *[random.random()] * 4]) for name in LOGS}
    dress = for_logs_in_progress(dress, may_be_refused=random.random() >= 0.9)
    damage = {name: lambda content, at=share: content[: int(at * len(content))] for name, share in shares.items()}
    result = checked(Outfit(day, day.exchange.trades(), dress), "--in-progress", damage=damage)
    if result.code == 1:
        raise Broken("right logs that are cut are accused", result)
    if result.code and not any(reason in result.text for reason in _refusals(dress)):
        raise Broken("right logs that are cut get no verdict", result)
    if not result.code and "pending" not in [caveat["kind"] for caveat in result.report["caveats"]]:
        raise Broken("logs in progress pass with no caveat", result)


def _refusals(dress):
    """The reasons for which this dress may be refused."""
    reasons = {
        "a Parquet file describes": dress.format == "parquet",
        "in no array": dress.format == "array",
        "a zip archive lists": dress.archive == "zip",
        "only a folder's last part": dress.layout == "parts",
        "--sort needs the logs whole": dress.order == "shuffled",
        "--partial needs the logs whole": dress.is_partial,
        "--book needs the logs whole": dress.has_book,
        "--killed-on-arrival needs the logs whole": dress.hides_kills,
    }
    return [reason for reason, applies in reasons.items() if applies]


def a_trade_is_late_only_beyond_the_delay(day, dress, random):
    """Every trade is stamped `trade_clock` seconds after its instruction, so all are in time or none is."""
    if dress.format in ("fix", "paper"):
        return
    dress = replace(dress, trade_clock=dress.trade_clock or 0).without("stray", "is_partial")
    if day.has("day"):  # plain numbers beside a date have no known unit
        dress = replace(dress, times="iso")
    trades, delay = day.exchange.trades(), random.choice(["0", "2.999", "3", "60"])
    result = checked(Outfit(day, trades, dress), "--max-delay", delay)
    if not trades or 0 <= dress.trade_clock <= float(delay):
        if result.code:
            raise Broken("trades in time do not pass --max-delay", result)
    elif result.code != 1 or set(result.report["findings_by_rule"]) != {"late-trade"}:
        raise Broken("trades out of time are not just late trades", result)


LIVE_LAWS = [logs_cut_anywhere_pass_in_progress, a_trade_is_late_only_beyond_the_delay]
