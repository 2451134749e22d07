"""The exception by which a pass says that its plan does not cover a row. It cannot pass for the end of the log."""

from enum import Enum, auto

from cda_check.model.report import Undecided


class Need(Enum):
    """Something that only the rest of the logs can show. `inference.widen` finds each out."""

    COLUMNS = auto()  # a line names a field that the first lines lack
    DECIMAL_MARK = auto()
    DATE_ORDER = auto()
    ID_MARKS = auto()  # an id such as 1.100 may be spelled so in the other log too, or as 1100
    DIGITS = auto()  # a number does not fit its symbol's scale
    OWNERS = auto()  # a cancel-all needs the owners, which were not being read
    HALTS = auto()  # a halt with no symbol needs a list of the symbols so far
    CORRECTIONS = auto()  # a row corrects a trade that has gone by
    SORTED_TRADES = auto()  # the instructions in the trade file are out of sequence
    REJECTIONS = auto()  # a report rejects what may be a new order
    UNDECIDED = auto()  # a symbol uses something that is not modelled


class NeedMore(Exception):
    """Ends a pass, whose results are void. The caller widens the plan and begins another."""

    def __init__(self, need: Need, kind: str = "", undecided: Undecided | None = None) -> None:
        super().__init__(need, kind, undecided)
        self.undecided = undecided
        self.need = need
        self.kind = kind  # of the log that it concerns, unless it concerns them all
