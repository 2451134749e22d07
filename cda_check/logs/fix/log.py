"""FIX logs, opened as one log of orders and trades."""

from __future__ import annotations

from collections.abc import Iterator
from copy import copy

from cda_check.logs.context import Context
from cda_check.logs.fix import codes, terms
from cda_check.logs.fix.events import FixEvents
from cda_check.logs.log import Log
from cda_check.model.accounts import Account
from cda_check.model.errors import InputError
from cda_check.model.places import File, place
from cda_check.model.profile import KINDS
from cda_check.sources.files import LogFiles
from cda_check.sources.table import Table

ONE_SIDED = (
    "most fills have no other side, so this seems to be one client's log, which cannot be checked."
    " Give the venue's logs of all its sessions"
)
_RESERVATIONS = {
    "unasked-cancel": "cancels that their session never asked for, which may be faults, and were not followed",
    "unanswered": "new orders that got no answer, and were left out",
    "restated": "restatements and suspensions, which are not modelled",
    "unsupported": "quotes, lists, crosses and multileg orders, which are not modelled",
}


class FixLog(Log):
    def __init__(self, files: LogFiles, events: FixEvents, context: Context) -> None:
        if not events.clients:
            raise InputError(
                files.name, "there is no NewOrderSingle (35=D); give the venue's logs, with both directions"
            )
        self.events = copy(events)
        given = {"orders": events.in_requests, "trades": events.in_fills}
        has_corrections = bool(events.count(codes.IS_CORRECTION) or events.count(codes.IS_BUST))
        context.settings, self.events.names = terms.for_log(
            context.settings, given, bool(events.count(codes.IS_CANCEL_ALL)), has_corrections
        )
        context.label = self.events.label
        super().__init__(files, KINDS, context)

    def open_tables(self) -> list[Table]:
        return [self.events]

    def number_files(self) -> list[int]:
        numbers = [self.context.files.add(File(name, self.name, True)) for name in self.events.logs.files]
        return [place(numbers[0], 0)]

    def has_own_trades(self) -> bool:
        return True

    def check_pairing(self, trades: int, flawed: int) -> None:
        if len(self.events.clients) == 1 and 2 * flawed > trades:
            raise InputError(self.name, ONE_SIDED)

    def reservations(self, account: Account) -> Iterator[tuple[str, str, int]]:
        for reason, text in _RESERVATIONS.items():
            if count := account.left_out[reason]:
                yield reason, f"{text}: {count:,}", count
        if count := self.events.count(codes.IS_EXPIRY):
            yield "expiries", f"expiries that were taken as deletes, since their orders give no time: {count:,}", count
        if not self.events.logs.has_sums:
            yield "sums-not-checked", "the first CheckSum (10) is wrong, so none was checked, and damage could pass", 0
