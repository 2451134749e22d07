"""One audit, from the opened feeds to the report."""

from collections import Counter
from collections.abc import Iterator, Sequence
from contextlib import closing

from cda_check.checking import caveats, outcome
from cda_check.checking.incident.accepted import Accepted
from cda_check.checking.judging import Progress
from cda_check.feeds.codes import REASONS, Excuse
from cda_check.feeds.formats.feed import Feed
from cda_check.feeds.shards import FeedShards
from cda_check.feeds.tally import Tally
from cda_check.feeds.venues import VENUES
from cda_check.feeds.watcher import Watcher
from cda_check.model import Applies, CheckError, InputError, Settings, accounts, counted, flag, options_of, shown
from cda_check.model.report import RULES, Caveat, Report, RowCount
from cda_check.native.workers import Workers
from cda_check.sources.files import LogFiles

_CANNOT_SHOW = "a feed cannot show whether an incoming order should have traded more, or the priority of hidden orders"
_UNMARKED_PRICES = (
    "a fill that seems out of turn may be lawful: LOBSTER drops ITCH's mark for a fill at another price than the order"
    " showed. Check the day's ITCH file before you blame the exchange"
)


class Audit:
    """An audit of one or more files of a feed.

    Each file is judged on its own, as books that were carried over a missing part would accuse the venue.
    """

    def __init__(
        self, parts: LogFiles, feeds: Sequence[Feed], settings: Settings, progress: Progress | None = None
    ) -> None:
        unused = [
            declared.each or flag(option)
            for option, declared in options_of(Settings).items()
            if Applies.FEEDS not in declared.applies and getattr(settings, option) != declared.default
        ]
        self.name = parts.name
        self.parts = parts
        self.refuse([*unused, *settings.rules.flags()])
        self.passed_over = parts.passed_over
        self.feeds = feeds
        self.settings = settings
        self.progress = progress
        self.accepted = Accepted(settings.accept)
        self.tally = Tally(settings, self.accepted.covers)
        self.counts: Counter[str] = Counter()
        self.not_judged = dict.fromkeys(REASONS, 0)
        self.publishers: set[int] = set()

    def refuse(self, flags: Sequence[str]) -> None:
        """Raises an error for the first of these options, if any: they do not apply to a feed."""
        if flags:
            raise CheckError(f"{self.name} is a feed, and {flags[0]} is only for an exchange's own logs; leave it out")

    def report(self, watcher: Watcher | None = None) -> Report:
        """Judges every file, through the watcher if there is one, and returns the report."""
        with closing(Workers(self.settings.cores())) as workers:
            for number, feed in enumerate(self.feeds):
                self.judge(feed, workers, number, watcher)
        if not self.settings.in_progress:
            self._require_orders()
        tally, found = self.tally, caveats.allowing(self._caveats(), self.settings)
        formats = " and ".join(dict.fromkeys(feed.format for feed in self.feeds))
        venues = " and ".join(VENUES[each].name for each in sorted(self.publishers))
        return Report(
            verdict=outcome.of(not tally.count, self.settings.strict, found),
            order_file=self.name,
            trade_file=self.name,
            engine="none",
            rule_flags=(),
            orders=self.counts["orders"],
            trades=self.counts["executions"],
            not_judged={REASONS[reason].key: count for reason, count in self.not_judged.items()},
            finding_count=tally.count,
            findings=tuple(tally.first()),
            findings_by_rule={rule: tally.by_rule[rule] for rule in RULES if tally.by_rule[rule]},
            findings_by_symbol=dict(sorted(tally.by_symbol.items(), key=lambda item: item[0] or "")),
            unrelated=False,
            suggestions=tuple(self._hints()),
            orders_rebuilt=0,
            orders_restored=0,
            steps_certified=None,
            steps_not_certified=None,
            notes=tuple(self.accepted.notes),
            caveats=found,
            rows=tuple(
                RowCount(
                    feed.name, feed.account.records, feed.account.used, dict(sorted(feed.account.left_out.items()))
                )
                for feed in self.feeds
            ),
            feed=f"{formats}, under the rules of {venues}" if venues else formats,
            unit=self.feeds[0].unit,
            wrong_matchings=tally.count,  # what follows from a finding goes unjudged, so each stands for one
            first_time=tally.times[0][1] if tally.times else None,
            last_time=tally.times[-1][1] if tally.times else None,
            finding_ids=tally.ids(),
            findings_accepted=tally.accepted,
        )

    def judge(self, feed: Feed, workers: Workers, number: int, watcher: Watcher | None = None) -> None:
        """Judges the file that has this number among the feeds."""
        with (
            closing(FeedShards(feed, self.tally, self.settings.cores(), watcher)) as shards,
            closing(feed.batches(workers)) as batches,
        ):
            try:
                for batch in batches:
                    shards.follow(batch)
                    if self.progress:
                        self.progress("Auditing", (number + feed.progress()) / len(self.feeds))
            except InputError:
                shards.wait()  # a judge may refuse an earlier record than the reader has
                raise
            judges = shards.finish(has_ended=not self.settings.in_progress or feed is not self.feeds[-1])
        for judge in judges:
            feed.account.used += judge.taken
            self.publishers.add(judge.publisher)
            feed.account.leave_out(accounts.OTHER_SYMBOL, judge.left_out)
            self.counts.update(orders=judge.orders, executions=judge.executions, strays=judge.strays)
            self.counts["crossings"] += judge.findings.open_crossings
            self.not_judged = {reason: count + judge.not_judged[reason] for reason, count in self.not_judged.items()}
        feed.account.balance(feed.name)

    def _require_orders(self) -> None:
        for name in sorted(set(self.settings.symbols) - self.tally.met):
            some = ", ".join(map(shown, sorted(self.tally.met)[:5]))
            raise CheckError(f"--symbol {shown(name)} is not in the feed; it has symbols such as {some}")
        if not self.counts["orders"] and not self.counts["executions"]:
            raise InputError(self.name, "there are no orders in this feed, so there is nothing to check")

    def _caveats(self) -> Iterator[Caveat]:
        yield Caveat(
            "feed",
            _CANNOT_SHOW + "".join(VENUES[each].cannot_show for each in sorted(self.publishers)),
            True,
            self.name,
        )
        if self.settings.in_progress:
            cut = " and the unfinished last record" * bool(self.parts.unfinished())
            text = f"the feed is still being written. Pending: whatever each book's last records leave open{cut}"
            yield Caveat("pending", text, False, self.name)
        lacks_levels = not all(feed.shows_all_levels for feed in self.feeds)  # and so the adds of some orders
        for reason, count in self.not_judged.items():
            key, text, is_usual = REASONS[reason]
            if count:
                message = f"{counted(count, 'execution')} not judged, {text}"
                yield Caveat(
                    f"trades-{key}", message, is_usual or (reason == Excuse.UNSEEN and lacks_levels), self.name, count
                )
        if self.tally.by_rule["price-time-priority"] and not all(feed.shows_away_prices for feed in self.feeds):
            yield Caveat("unmarked-prices", _UNMARKED_PRICES, True, self.name)
        if self.counts["executions"] == sum(self.not_judged.values()):
            yield Caveat("nothing-judged", "no execution could be judged, so no queue was checked", False, self.name)
        if self.passed_over:
            yield caveats.files_not_read(self.name, self.passed_over)
        if count := self.counts["crossings"]:
            text = f"{counted(count, 'crossed book')} not judged, as the market may have been halted or not yet open"
            yield Caveat("crossed-books", text, False, self.name, count)
        if count := self.counts["strays"]:
            text = f"{counted(count, 'update')} did not fit the book, as when the file begins after the session does"
            yield Caveat("stray-updates", text, lacks_levels, self.name, count)
        if count := sum(feed.account.left_out[accounts.OTHER_SYMBOL] for feed in self.feeds):
            yield Caveat(
                "other-symbols", f"records of symbols that were not selected: {count:,}", True, self.name, count
            )

    def _hints(self) -> Iterator[str]:
        for publisher, count in sorted(self.tally.skips.items()):
            if count >= VENUES[publisher].skips_for_hint:
                yield VENUES[publisher].pro_rata
