"""Watches a feed, whose judges simply go on with its new records."""

from contextlib import ExitStack, closing

from cda_check.feeds.audit import Audit
from cda_check.feeds.shards import FeedShards
from cda_check.follow.lane import Lane, News
from cda_check.model.report import LogNames
from cda_check.native.workers import Workers


class FeedLane(Lane):
    """Keeps the judges of a feed's last file. Each earlier file is judged once, on its own, as in an audit."""

    def __init__(self, audit: Audit, known: set[str], cleanup: ExitStack) -> None:
        audit.accepted.ids |= known
        self.tally, cores = audit.tally, audit.settings.cores()
        self.workers = cleanup.enter_context(closing(Workers(cores)))
        for number, feed in enumerate(audit.feeds[:-1]):
            audit.judge(feed, self.workers, number)
        self.feed, self.source = audit.feeds[-1], audit.parts.sources[-1][0]
        self.shards = cleanup.enter_context(closing(FeedShards(self.feed, self.tally, cores)))
        self.source.follow(True)

    def look(self) -> News:
        self.source.grow()
        with closing(self.feed.batches(self.workers)) as batches:
            for batch in batches:
                self.shards.follow(batch)
        self.shards.wait()
        findings, self.tally.kept = self.tally.first(), []
        names = LogNames(self.feed.name, self.feed.name, self.feed.format, self.feed.unit)
        return News(names, self.tally.ids(), findings)
