"""What every format of order-by-order market data gives the audit."""

from collections.abc import Generator
from typing import Literal

from cda_check.feeds.events import Events
from cda_check.model import Account
from cda_check.native.workers import Workers


class Feed:
    """One file of a feed, in any format."""

    format: str
    unit: Literal["line", "record"] = "record"
    shows_halts = True
    shows_all_levels = True
    shows_away_prices = True  # it marks a fill at another price than the order showed
    # A file whose times have no date holds one day. This is how far they may step back, in nanoseconds.
    max_step_back: int | None = None

    def __init__(self, name: str) -> None:
        self.name = name
        self.account = Account()

    @property
    def has_dates(self) -> bool:
        """Whether its times count from 1970 in UTC, and not from the venue's midnight."""
        return self.max_step_back is None

    def batches(self, workers: Workers) -> Generator[Events, None, None]:
        """Yields the file's events in order, and counts its records in `account`."""
        raise NotImplementedError

    def progress(self) -> float:
        """Returns the share of the file that has been read, from 0 to 1."""
        raise NotImplementedError
