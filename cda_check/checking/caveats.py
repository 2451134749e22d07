"""Lists the caveats of a check: what it did not check."""

import re
from collections.abc import Iterable, Iterator, Mapping, Sequence

from cda_check.logs.log import Log
from cda_check.logs.streams import Streams
from cda_check.model import Account, Caveat, CheckError, accounts, counted, fold, shown
from cda_check.model.fields import UNMODELLED

MAX_NAMES = 30
# The kinds that a report also lists among its notes, where older programs look for them.
NOTED = ("unmodelled-column", "prices-not-found", "rows-skipped", "no-command", "no-owner")
_PRICE_LIKE = re.compile("px|prc|pric|preis|prix|preci|prez|preç|kurs|价|価")
_REBUILT = "Who was filled and at what price is checked, but not whether a wholly rebuilt order should have traded more"
_NOT_JUDGED = {
    "unseen": "with an order from outside the order log's window",
    "disputed": "with an order that a finding has put in dispute",
    "unrelated": "after checking stopped, where almost nothing agreed any more",
}


def of(
    streams: Streams, by_log: Mapping[Log, Account], not_judged: Mapping[str, int], undecided_auctions: int
) -> tuple[Caveat, ...]:
    """Returns all the caveats of a check. Those that the user did not ask for come first."""
    found = [*_prices(streams), *_orders(streams), *_trades(streams, undecided_auctions)]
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
            message = f"{counted(count, 'trade')} not judged, {_NOT_JUDGED[reason]}"
            found.append(
                Caveat(f"trades-{reason}", message, reason == "unseen", streams.decoded.logs["trades"].name, count)
            )
    return tuple(sorted(found, key=lambda caveat: caveat.asked))


def refuse_unasked(caveats: Iterable[Caveat]) -> None:
    """Raises `CheckError` if there is a caveat that the user did not ask for, as `--strict` demands."""
    if unasked := [caveat.message for caveat in caveats if not caveat.asked]:
        raise CheckError(
            f"the logs match as far as they were checked, but --strict allows no caveat: {'. '.join(unasked)}"
        )


def files_not_read(folder: str, hidden: Sequence[str]) -> Caveat:
    """Returns the caveat for a folder's hidden files."""
    text = f"hidden files were not read, such as {hidden[0]}; rename those that are parts, and move the others"
    return Caveat("files-not-read", f"{folder}: {text}", False, folder, len(hidden))


def _about(log: Log, kind: str, text: str, asked: bool, count: int | None = None) -> Caveat:
    return Caveat(kind, f"{log.name}: {text}", asked, log.name, count)


def _unread(log: Log, account: Account) -> dict[str, bool]:
    """Returns each column that has values and was not read, and whether it is waived."""
    unread = {}
    for part in log.parts:
        waived = {at for decoder in part.decoders.values() for at in decoder.lookup.columns.waived}
        labels = {fold(name) for decoder in part.decoders.values() for name in decoder.lookup.profile.ignore}
        for at in part.unread:
            if (label := part.label(at)) in account.ignored:
                unread[label] = at in waived or fold(label) in labels
    return unread


def _columns(log: Log, account: Account) -> Iterator[Caveat]:
    unread = _unread(log, account)
    unmodelled = [
        name
        for name, is_waived in unread.items()
        if not is_waived and any(fold(name) in UNMODELLED[kind] for kind in log.kinds)
    ]
    for name in unmodelled:
        text = f"column {shown(name)} could change matching, but is not modelled, so it is ignored"
        yield _about(log, "unmodelled-column", f"{text}; waive it with --ignore", False, 1)
    for asked, advice in ((False, "read one with --column, or waive it with --ignore"), (True, "")):
        if names := [name for name, is_waived in unread.items() if is_waived == asked and name not in unmodelled]:
            listed = ", ".join(map(shown, names[:MAX_NAMES])) + " and more" * (len(names) > MAX_NAMES)
            text = f"columns that were not read: {listed}; {advice}" if advice else f"columns waived: {listed}"
            yield _about(log, "columns-ignored", text, asked, len(names))


def _rows(log: Log, account: Account) -> Iterator[Caveat]:
    if count := account.left_out[accounts.SKIPPED]:
        yield _about(log, "rows-skipped", f"rows that the profile skips: {count:,}", True, count)
    if count := account.left_out[accounts.OTHER_SYMBOL]:
        yield _about(log, "other-symbols", f"rows of symbols that were not selected: {count:,}", True, count)
    if count := account.left_out[accounts.TEXT]:
        place = log.context.files.exact(account.first[accounts.TEXT])
        text = f"{place}: {counted(count, 'line')} of closing text, not read; if they are comments, begin each with #"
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
        lookup, unread = log.lookup("trades"), _unread(log, streams.accounts[log])
        likely = {name: is_waived for name, is_waived in unread.items() if _PRICE_LIKE.search(name.lower())}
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


def _trades(streams: Streams, undecided_auctions: int) -> Iterator[Caveat]:
    log, changes, settings = streams.decoded.logs["trades"], streams.changes, streams.context.settings
    if undecided_auctions and not streams.unpriced:
        text = f"{counted(undecided_auctions, 'auction')} allowed several prices, and any of those passed"
        is_asked = "auction_price" in settings.profile.rules
        yield _about(
            log, "auction-price", text + "; choose with --auction-price" * (not is_asked), is_asked, undecided_auctions
        )
    if changes.corrected:
        text = f"{counted(changes.corrected, 'correction')} replaced the trades as they were first logged"
        yield _about(log, "trades-corrected", text, True, changes.corrected)
    if changes.busted:
        text = f"{counted(changes.busted, 'busted trade')} judged as the engine made them, with no quantity given back"
        yield _about(log, "trades-busted", text, False, changes.busted)


def _orders(streams: Streams) -> Iterator[Caveat]:
    log, changes = streams.decoded.logs["orders"], streams.changes
    lookup = log.lookup("orders")
    is_named = "command" in lookup or "command" in lookup.profile.columns
    if not is_named and not all(_unread(log, streams.accounts[log]).values()):
        text = "there is no command column, so every row is a new order unless its type or side says otherwise"
        yield _about(log, "no-command", f"{text}; name it with --column orders.command=NAME", False)
    if log.context.settings.rules.self_trade != "allow" and "owner" not in lookup:
        text = "there is no owner column, so --self-trade does nothing; name it with --column owner=NAME"
        yield _about(log, "no-owner", text, False)
    if changes.rebuilt or changes.restored:
        text = f"{counted(changes.rebuilt, 'order')} wholly rebuilt from their trades, and {changes.restored:,} in part"
        yield _about(log, "orders-rebuilt", f"{text}. {_REBUILT}", True, changes.rebuilt)
