"""Shares one file's instruments among judges, which run beside the reader on a thread for each shard."""

from collections import deque
from concurrent.futures import Future, ThreadPoolExecutor
from itertools import pairwise

from cda_check.feeds.events import Events, Share
from cda_check.feeds.findings import Findings
from cda_check.feeds.formats import mbo
from cda_check.feeds.formats.feed import Feed
from cda_check.feeds.judge import Judge
from cda_check.feeds.tally import Tally
from cda_check.feeds.venues import VENUES
from cda_check.feeds.watcher import Watcher
from cda_check.model import InputError

AHEAD = 6  # batches that the reader may be ahead by


class FeedShards:
    """The judges of one file, by shard and publisher, and their threads."""

    def __init__(self, feed: Feed, tally: Tally, cores: int, watcher: Watcher | None = None) -> None:
        self.feed = feed
        self.tally = tally
        self.watcher = watcher
        self.count = 1 if cores == 1 or watcher else 2 if cores < 5 else 4  # more would wait for the reader
        self.threads = [ThreadPoolExecutor(1) for _ in range(self.count)] if cores > 1 else []
        self.judges: list[dict[int, Judge]] = [{} for _ in range(self.count)]  # by publisher
        self.symbols: list[dict[tuple[int, int], str]] = [{} for _ in range(self.count)]
        self.queue: deque[list[Future[None]]] = deque()

    def close(self) -> None:
        for thread in self.threads:
            thread.shutdown(cancel_futures=True)

    def follow(self, batch: Events) -> None:
        """Gives a batch to every shard, and waits if the reader is too far ahead."""
        if self.threads:
            self.queue.append([thread.submit(self._follow, shard, batch) for shard, thread in enumerate(self.threads)])
            self.wait(AHEAD)
        else:
            self._follow(0, batch)

    def wait(self, ahead: int = 0) -> None:
        """Waits until at most `ahead` batches are left to judge.

        Raises the refusal of the earliest record, whichever shard met one first.
        """
        while len(self.queue) > ahead:
            if errors := [error for job in self.queue.popleft() if (error := job.exception())]:
                self.queue.clear()
                raise min(errors, key=lambda error: getattr(error, "line", 0))

    def finish(self, has_ended: bool) -> list[Judge]:
        """Waits for the last batches, closes every book if no more records can come, and returns the judges."""
        self.wait()
        judges = [judge for shard in self.judges for judge in shard.values()]
        for judge in judges:
            if has_ended:
                judge.finish()
            if self.watcher:
                self.watcher.finish(judge)
        return judges

    def _follow(self, shard: int, batch: Events) -> None:
        judges, symbols = self.judges[shard], self.symbols[shard]
        for publisher, place in batch.publishers.items():
            if publisher not in VENUES:
                raise InputError(self.feed.name, mbo.why_not_publisher(publisher), place)
        for publisher in batch.publishers:
            if publisher not in judges:
                judges[publisher] = VENUES[publisher].judge(Findings(self.feed, publisher, symbols, self.tally))
        named = {0: batch.symbols, **batch.later_symbols}
        for first, end in pairwise([*sorted(named), batch.size]):
            changed = named[first].items() - symbols.items()
            symbols.update(changed)
            for publisher, judge in judges.items():
                if self.watcher and changed:
                    self.watcher.before_renaming(judge)
                judge.heed_symbols(sorted(instrument for (_, instrument), _ in changed))
                if publisher in batch.publishers:
                    events = Share(batch, first, end, publisher, shard, self.count).events
                    if self.watcher:
                        self.watcher.follow(judge, events)
                    else:
                        judge.follow(events)
