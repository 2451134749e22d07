"""The comparison for an order log that is only a window of the trading day."""

from cda_check.checking.compare.backlog import Backlog
from cda_check.checking.compare.comparison import Comparison
from cda_check.checking.compare.unseen import Unseen
from cda_check.exchange.market import Market


class Window(Comparison):
    """The plain comparison, once the trades that unseen orders explain are out of its way."""

    def __init__(self, market: Market, backlog: Backlog, by_line: bool, unseen: Unseen) -> None:
        super().__init__(market, backlog, by_line)
        self.unseen = unseen

    def finish(self) -> bool:
        self.unseen.after_window()
        return Comparison.finish(self)

    def instruction(self) -> None:
        Comparison.instruction(self)
        self.unseen.before_instruction()

    def leaving(self, slot: int) -> None:
        self.unseen.before_delete(slot)

    def missed(self, slot: int) -> None:
        self.unseen.on_update(slot)

    def entering(self, slot: int) -> None:
        if slot:
            self.unseen.catch_up(slot)
            self.unseen.on_entry(slot)
        else:
            self.unseen.on_uncross()
