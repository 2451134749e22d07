"""A feed of binary records, read a block at a time."""

from collections.abc import Generator

from cda_check.feeds.events import Events
from cda_check.feeds.formats.feed import Feed
from cda_check.feeds.formats.scanner import Damaged, Scanner
from cda_check.model import InputError, accounts, counted
from cda_check.native.workers import Workers
from cda_check.sources.blocks import fill
from cda_check.sources.source import Source

BLOCK = 1 << 19


class BinaryFeed(Feed):
    """A feed whose blocks go through a scanner. A record that a block cuts short is carried over to the next."""

    def __init__(self, source: Source, format: str, scanner: Scanner) -> None:
        super().__init__(source.name)
        self.source = source
        self.format = format
        self.scanner = scanner
        self.offset = 0  # of the block in hand. A feed that is followed goes on from there

    def batches(self, workers: Workers) -> Generator[Events, None, None]:
        scanner, block, kept = self.scanner, memoryview(bytearray(BLOCK)), 0
        if self.source.is_in_progress() and not (self.offset or scanner.can_begin(self.source)):
            self.source.is_cut = True
            return
        with self.source.open(self.offset * self.source.is_followed) as stream:
            try:
                if not (self.offset and self.source.is_followed):
                    self.offset = scanner.begin(stream)
                while size := fill(stream, block[kept:]):
                    events, taken = scanner.scan(block[: kept + size])
                    yield events
                    self.offset, kept = self.offset + taken, kept + size - taken
                    block[:kept] = bytes(block[taken : taken + kept])
                if kept and not scanner.is_end_marker(bytes(block[:kept])):
                    self.source.is_cut = True
                if self.source.is_cut and not self.source.is_in_progress():
                    raise Damaged(0, f"the file ends {counted(kept, 'byte')} into it; get a whole copy")
            except Damaged as damaged:
                raise self._refusal(damaged) from None
        self.account.records = scanner.records
        self.account.leave_out(accounts.OTHER_MESSAGE, scanner.passed_over)

    def progress(self) -> float:
        return self.source.progress()

    def _refusal(self, damaged: Damaged) -> InputError:
        where = f"at offset {self.offset + damaged.at}" + " once unpacked" * bool(self.source.compression)
        return InputError(self.name, f"the record {where}: {damaged.cause}", self.scanner.records + 1)
