"""The matching rules of each venue whose feed can be audited.

A venue is a subclass of `Judge` and one entry in `VENUES`. The judge gets the events of its instruments in order,
keeps each order's priority, and reports each fill that the rules do not allow. Start at `nasdaq`, which judges each
execution as it comes. `cme` holds records back until their event is whole, and `cme_steps` then judges its trades.
"""

from collections.abc import Callable
from typing import NamedTuple

from cda_check.feeds.codes import Publisher
from cda_check.feeds.findings import Findings
from cda_check.feeds.judge import Judge
from cda_check.feeds.venues.cme import Cme
from cda_check.feeds.venues.nasdaq import Nasdaq


class Venue(NamedTuple):
    """A venue's judge, and what the report says about its feed."""

    name: str
    judge: Callable[[Findings], Judge]
    pro_rata: str  # the hint that its product may not be first in, first out
    skips_for_hint: int
    cannot_show: str = ""  # goes on from what no feed can show
    names_aggressor: bool = False  # a trade's record has the incoming order's id


VENUES: dict[int, Venue] = {
    Publisher.CME: Venue(
        "CME",
        Cme,
        "Some CME products allocate pro rata, and the feed does not say which. These rules are for first-in-first-out"
        " products: look up the product's matching algorithm before you blame the exchange.",
        1,
        "; nor, at CME, that of implied orders, an overfill, or a skipped order that is cancelled in the same event",
        names_aggressor=True,
    ),
    Publisher.NASDAQ: Venue(
        "Nasdaq",
        Nasdaq,
        "Nasdaq PSX has the same format, but allocates pro rata. Check that this is Nasdaq's own feed, and whole.",
        10,
    ),
}
