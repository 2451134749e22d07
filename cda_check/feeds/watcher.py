"""A way to look at an audit's books between one record and the next."""

from typing import Protocol

from cda_check.feeds.events import Events
from cda_check.feeds.judge import Judge


class Watcher(Protocol):
    """Stands between the reader and the judges. All its calls come one at a time, in the order of the feed."""

    def follow(self, judge: Judge, events: Events) -> None:
        """Gives all these events to the judge, in as many slices as it needs."""

    def before_renaming(self, judge: Judge) -> None:
        """Is told that the judge may now end the books of instruments whose symbols have changed."""

    def finish(self, judge: Judge) -> None:
        """Is told that the judge's file has ended, and that all its findings are made."""
