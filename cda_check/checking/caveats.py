"""Lists the caveats of a check: what it did not check."""

import re
from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import replace

from cda_check.checking import in_progress
from cda_check.checking.compare.verdict import Verdict
from cda_check.logs.log import Log
from cda_check.logs.streams import Streams
from cda_check.model import Account, Caveat, Settings, accounts, counted, fold, shown, unread

MAX_NAMES = 30
# The kinds that a report also lists among its notes, where older programs look for them.
NOTED = ("unmodelled-column", "prices-not-found", "rows-skipped", "no-command", "no-owner")
_PRICE_LIKE = re.compile("px|prc|pric|preis|prix|preci|prez|preç|kurs|价|価")
_REBUILT = "Who was filled and at what price is checked, but not whether a wholly rebuilt order should have traded more"
_UNRELATED = "after checking stopped, where almost nothing agreed any more"


def of(
    streams: Streams, by_log: Mapping[Log, Account], not_judged: Mapping[str, int], verdict: Verdict
) -> tuple[Caveat, ...]:
    """Returns all the caveats of a check. Those that the user did not ask for come first."""
    found = [*_prices(streams), *_orders(streams), *_trades(streams), *_auctions(streams, verdict)]
    found += [in_progress.caveat(streams, verdict)] if streams.context.settings.in_progress else []
    for log, account in by_log.items():
        found += [*_columns(log, account), *_rows(log, account)]
        if log.plan.fix:
            from cda_check.logs.fix.log import reservations

            found += [
                _about(log, kind, text, False, count or None)
                for kind, text, count in reservations(log.plan.fix, account)
            ]
    for reason, count in not_judged.items():
        if count:
            why = _why_unseen(streams) if reason == "unseen" else _UNRELATED
            message = f"{counted(count, 'trade')} not judged, {why}"
            found.append(
                Caveat(f"trades-{reason}", message, reason == "unseen", streams.decoded.logs["trades"].name, count)
            )
    return allowing(found, streams.context.settings)


def _why_unseen(streams: Streams) -> str:
    causes = {
        "from outside the order log's window": streams.context.settings.rules.partial,
        "that the profile skips by its id": streams.decoded.logs["orders"].skips_by_id(),
    }
    return "with an order " + " or ".join(cause for cause, applies in causes.items() if applies)


def allowing(found: Iterable[Caveat], settings: Settings) -> tuple[Caveat, ...]:
    """Returns the caveats with those of the kinds that --allow names as asked for. The unasked come first."""
    allowed = (replace(caveat, asked=caveat.asked or caveat.kind in settings.allow) for caveat in found)
    return tuple(sorted(allowed, key=lambda caveat: caveat.asked))


def files_not_read(folder: str, hidden: Sequence[str]) -> Caveat:
    """Returns the caveat for a folder's hidden files."""
    text = f"hidden files were not read, such as {hidden[0]}; rename those that are parts, and move the others"
    return Caveat("files-not-read", f"{folder}: {text}", False, folder, len(hidden))


def _about(log: Log, kind: str, text: str, asked: bool, count: int | None = None) -> Caveat:
    return Caveat(kind, f"{log.name}: {text}", asked, log.name, count)


def _unread(log: Log, account: Account) -> dict[str, bool]:
    """Returns each column that has values, was not read and might matter, and whether it is waived."""
    return {use.name: use.kind == "waived" for use in log.uses(account) if use.kind in ("waived", "unknown")}


def _columns(log: Log, account: Account) -> Iterator[Caveat]:
    found = _unread(log, account)
    suspects = [name for name, is_waived in found.items() if not is_waived and unread.is_suspect(name, log.kinds)]
    for name in suspects:
        text = f"column {shown(name)} could change matching, but is not modelled, so it is ignored"
        yield _about(log, "unmodelled-column", f"{text}; waive it with --ignore", False, 1)
    for asked, advice in ((False, "read one with --column, or waive it with --ignore"), (True, "")):
        if names := [name for name, is_waived in found.items() if is_waived == asked and name not in suspects]:
            listed = ", ".join(map(shown, names[:MAX_NAMES])) + " and more" * (len(names) > MAX_NAMES)
            text = f"columns that were not read: {listed}; {advice}" if advice else f"columns waived: {listed}"
            yield _about(log, "columns-ignored", text, asked, len(names))


def _rows(log: Log, account: Account) -> Iterator[Caveat]:
    if count := account.left_out[accounts.SKIPPED]:
        yield _about(log, "rows-skipped", f"rows that the profile skips: {count:,}", True, count)
    if count := account.left_out[accounts.OTHER_SYMBOL]:
        yield _about(log, "other-symbols", f"rows of symbols that were not selected: {count:,}", True, count)
    if (count := account.roaming_deletes) and account.left_out.keys() & {accounts.OTHER_SYMBOL, accounts.UNDECIDED}:
        text = f"{counted(count, 'delete')} with no symbol could be meant for a symbol that was left out"
        is_asked = bool(log.context.settings.symbols)
        yield _about(log, "deletes-without-symbol", f"{text}; this is harmless if no two share an id", is_asked, count)
    if count := account.left_out[accounts.TEXT]:
        place = log.context.files.exact(account.first[accounts.TEXT])
        text = f"{place}: {counted(count, 'line')} of text, not read; if they are comments, begin each with #"
        yield Caveat("closing-text", text, False, log.name, count)
    if log.plan.files.passed_over:
        yield files_not_read(log.name, log.plan.files.passed_over)
    for kind in log.kinds if account.used else ():
        for name, values in log.lookup(kind).profile.skip.items():
            if (kind, fold(name)) not in account.skips_met:
                text = f"skip on {shown(name)} met no row with {', '.join(map(shown, sorted(values)[:MAX_NAMES]))}"
                yield _about(log, "skip-met-no-row", f"the profile's {text}; letter case matters", False)


def _prices(streams: Streams) -> Iterator[Caveat]:
    log = streams.decoded.logs["trades"]
    if streams.unpriced:
        lookup, found = log.lookup("trades"), _unread(log, streams.accounts[log])
        likely = {name: is_waived for name, is_waived in found.items() if _PRICE_LIKE.search(name.lower())}
        if lookup.profile.columns.get("price") == () or (likely and all(likely.values())):
            yield _about(
                log, "prices-not-compared", "prices are turned off, so none are checked", True, streams.unpriced
            )
        else:
            name = next(iter(likely), "NAME")
            advice = f"name the column with --column trades.price={name}, or do without by --column trades.price="
            text = f"no prices were found, so none are checked; {advice}"
            kind = "prices-not-found" if likely or "price" in lookup else "prices-not-compared"
            yield _about(log, kind, text, False, streams.unpriced)


def _auctions(streams: Streams, verdict: Verdict) -> Iterator[Caveat]:
    logs, settings = streams.decoded.logs, streams.context.settings
    if verdict.matches and (count := verdict.auctions_with_choice) and not streams.unpriced:
        is_asked = settings.profile.sets("auction_price")
        text = f"{counted(count, 'auction')} allowed several prices, and any of those passed"
        text += "; choose with --auction-price" * (not is_asked)
        yield _about(logs["trades"], "auction-price", text, is_asked, count)
    if verdict.matches and (count := verdict.open_auctions) and not settings.in_progress:
        text = f"{counted(count, 'auction')} never reached an uncross or a resume, so its orders were not matched"
        text += "; add the uncross row, or use --partial if the log ends early" * (not settings.rules.partial)
        yield _about(logs["orders"], "auction-not-uncrossed", text, settings.rules.partial, count)


def _trades(streams: Streams) -> Iterator[Caveat]:
    log, changes = streams.decoded.logs["trades"], streams.changes
    if streams.accounts[log].has_endings and log.kinds == ["trades"] and not log.context.settings.sort:
        from cda_check.logs import endings  # it loads Arrow's compute module, which is slow to import

        if late := endings.late_fills(log):
            text = f"{counted(len(late), 'fill')} of an order that an earlier report says was cancelled or had expired"
            yield Caveat("traded-after-gone", f"{log.context.files.exact(late[0])}: {text}", False, log.name, len(late))
    if changes.corrected:
        text = f"{counted(changes.corrected, 'correction')} replaced the trades as they were first logged"
        yield _about(log, "trades-corrected", text, True, changes.corrected)
    if changes.busted:
        text = f"{counted(changes.busted, 'busted trade')} judged as the engine made them, with no quantity given back"
        yield _about(log, "trades-busted", text, False, changes.busted)


def _orders(streams: Streams) -> Iterator[Caveat]:
    log, changes = streams.decoded.logs["orders"], streams.changes
    if not log.parts:  # it has yet to be written
        return
    lookup = log.lookup("orders")
    is_named = "command" in lookup or "command" in lookup.profile.columns
    if not is_named and not all(_unread(log, streams.accounts[log]).values()):
        text = "there is no command column, so every row is a new order unless its type or side says otherwise"
        yield _about(log, "no-command", f"{text}; name it with --column orders.command=NAME", False)
    rules = log.context.settings.rules
    needs = {
        "owner": "--self-trade" * rules.prevents_self_trades() or "the step market-makers" * rules.needs_owners(),
        "broker": "the step same-broker" * rules.uses("same-broker"),
        "customer": "the step customer" * rules.uses("customer"),
    }
    for field, rule in needs.items():
        if rule and field not in lookup:
            text = f"there is no {field} column, so {rule} does nothing; name it with --column {field}=NAME"
            yield _about(log, f"no-{field}", text, False)
    if changes.killed:
        text = f"{counted(changes.killed, 'order')} taken as killed on arrival, which is not checked"
        yield _about(log, "killed-on-arrival", text, True, changes.killed)
    if changes.rebuilt or changes.restored:
        text = f"{counted(changes.rebuilt, 'order')} wholly rebuilt from their trades, and {changes.restored:,} in part"
        yield _about(log, "orders-rebuilt", f"{text}. {_REBUILT}", True, changes.rebuilt)
