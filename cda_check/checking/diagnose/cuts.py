"""Recognises a trade log that is cut short, and so lacks every later trade.

That is one fault, however many matchings it leaves out.
"""

from collections import defaultdict

from cda_check.checking.diagnose.disputes import Disputes
from cda_check.checking.diagnose.scenes import Fault

ENOUGH = 3  # differences past the last trade. Fewer may be faults of their own


class Cuts:
    """Merges the differences past the end of a symbol's trades, or of all trades, into one finding."""

    def __init__(self, disputes: Disputes) -> None:
        self.disputes = disputes
        self.screening = disputes.screening
        self.past_the_end: defaultdict[int | None, list[Fault]] = defaultdict(list)  # of a symbol's trades, or of all

    def absorbs(self, fault: Fault) -> bool:
        """Notes a difference after which its symbol has no trades, and returns whether it is part of a cut.

        If so, it needs no filing of its own.
        """
        others = self.disputes.others
        has_log_ended = self.screening.backlog.is_spent() and fault.position > others.last_matching
        faults = self.past_the_end[None if has_log_ended else fault.symbol]
        faults.append(fault)
        if len(faults) < ENOUGH or not (faults[0].cut or (len(faults) == ENOUGH and self._has_any_agreed())):
            return False
        first = faults[0]
        if not first.cut and not any(filed is first for filed in self.disputes.faults):
            self.disputes.faults.append(first)
        first.is_cut_of_all = has_log_ended
        for each in faults[-ENOUGH:]:
            first.cut.add(each.symbol)
            each.is_absorbed = each is not first
            self.screening.symbols.at(each.symbol).is_abandoned = 1
        return True

    def _has_any_agreed(self) -> bool:
        """Returns whether any matching has agreed. An empty trade log is more likely the wrong file than a cut."""
        return bool(self.disputes.agreed() or self.disputes.others.agreed)
