"""FIX's session rules: which messages a channel has had before, and in what order the others count.

A channel is one direction of a session. An engine holds back what comes after a gap until the gap is filled.
"""

import re
from collections import defaultdict
from collections.abc import Iterable, Sequence
from typing import NamedTuple

import pyarrow as pa

from cda_check.exchange import batches
from cda_check.logs.fix.codes import Message
from cda_check.sources.formats.fix_file import Lines, Moves

MAX_GAPS = 100  # of a channel. A log without heartbeats has many that nothing will fill


class OutOfTurn(NamedTuple):
    """A message whose sequence number is not simply the next."""

    message: int
    channel: int
    kind: int
    number: int
    new_number: int  # of a SequenceReset


class Gap(NamedTuple):
    """Sequence numbers that have not come, and the message that showed it, with its own number."""

    numbers: range
    shown_by: int
    shown_number: int


class Repair(NamedTuple):
    """A message that came late, and filled some of a gap."""

    arrival: OutOfTurn
    shown_by: int


class Sessions:
    """Keeps each channel's gaps, and lists the messages that fill them."""

    def __init__(self) -> None:
        self.gaps: defaultdict[int, list[Gap]] = defaultdict(list)
        self.repairs: list[Repair] = []

    def take(self, arrival: OutOfTurn, is_resent: bool, last: int, answered: int) -> tuple[int, bool]:
        """Returns the channel's latest number from here on, and whether it has had this message before.

        `last` is its latest so far, and `answered` the highest that the venue has answered.
        """
        gaps, number = self.gaps[arrival.channel], arrival.number
        if arrival.kind == Message.SEQUENCE_RESET and arrival.new_number > 0:
            self._fill(arrival, range(arrival.new_number), answered, True)
            gaps.clear()
            return arrival.new_number - 1, False
        brought = range(number, max(number + 1, arrival.new_number * (arrival.kind == Message.GAP_FILL)))
        if number > last:
            if number > last + 1:
                gaps[:] = [*gaps[1 - MAX_GAPS :], Gap(range(last + 1, number), arrival.message, number)]
            return brought[-1], False
        # Unmarked, a number from before the log began means that the session has started again.
        is_restart = not is_resent and (number <= 1 or any(1 in gap.numbers and number in gap.numbers for gap in gaps))
        is_marked = is_resent or arrival.kind == Message.GAP_FILL
        if not is_restart and self._fill(arrival, brought, answered, is_marked):
            return max(last, brought[-1]), False
        if is_marked:
            return max(last, brought[-1]), True
        gaps.clear()
        return number, False

    def _fill(self, arrival: OutOfTurn, brought: range, answered: int, is_marked: bool) -> bool:
        """Takes these numbers out of the channel's gaps, and returns whether any was missing."""
        gaps = self.gaps[arrival.channel]
        met = [gap for gap in gaps if gap.numbers.start < brought.stop and brought.start < gap.numbers.stop]
        for gap in met:
            rest = range(gap.numbers.start, brought.start), range(brought.stop, gap.numbers.stop)
            at = gaps.index(gap)
            gaps[at : at + 1] = [gap._replace(numbers=numbers) for numbers in rest if numbers]
        # A request that the venue has answered did not wait. A report moves only if it says that it is sent again.
        if met and answered < met[0].shown_number and (is_marked or Message.is_request(arrival.kind)):
            self.repairs.append(Repair(arrival._replace(number=met[0].numbers.start), met[0].shown_by))
        return bool(met)


class _Line(NamedTuple):
    message: int
    kind: int
    number: int
    place: int
    text: bytes


def moves(repairs: Sequence[Repair], pieces: Iterable[tuple[Lines, pa.RecordBatch]]) -> Moves:
    """Returns the moves that put messages in their sessions' order. `pieces` has the log's lines and messages.

    A request waits for those before it. A report that the log missed goes back to where the venue first sent it.
    """
    found, lines = Moves(), _lines_near(repairs, pieces)
    waits_for: dict[_Line, _Line] = {}
    for arrival, shown_by in repairs:
        own = lines[arrival.channel]
        late, first = own[arrival.message], own[shown_by]
        if Message.is_request(late.kind) or Message.is_of_the_session(late.kind):
            for line in filter(None, map(own.get, range(shown_by, arrival.message))):
                if Message.is_request(line.kind) and line.number > max(arrival.number, late.number * _is_plain(late)):
                    waits_for[line] = late
        else:
            found.before.setdefault(first.place, []).append(late.place)
            found.texts[late.place] = _at_time_of(first.text, late.text)
    for line in sorted(waits_for, key=lambda each: (each.number, each.message)):
        found.after.setdefault(waits_for[line].place, []).append(line.place)
        found.texts[line.place] = _at_time_of(waits_for[line].text, line.text)
    return found


def _is_plain(line: _Line) -> bool:
    """Returns whether the message's own sequence number means anything. That of a reset does not."""
    return line.kind != Message.SEQUENCE_RESET


def _lines_near(
    repairs: Sequence[Repair], pieces: Iterable[tuple[Lines, pa.RecordBatch]]
) -> dict[int, dict[int, _Line]]:
    """Returns, by channel and by message, the lines from each gap to its repair."""
    found: dict[int, dict[int, _Line]] = defaultdict(dict)
    spans: dict[tuple[int, int], int] = {(each.channel, shown_by): each.message for each, shown_by in repairs}
    done = 0
    for piece, rows in pieces:
        channels, kinds, numbers, places = (
            batches.column(rows, name) for name in ("channel", "kind", "sequence", "place")
        )
        texts: dict[int, bytes] = {}
        for (channel, first), last in spans.items():
            for row in range(max(0, first - done - 1), min(rows.num_rows, last - done)):
                if channels[row] == channel:
                    texts = texts or dict(zip(piece.places, piece.texts(), strict=True))
                    line = _Line(done + row + 1, kinds[row], numbers[row], places[row], texts[places[row]])
                    found[channel][line.message] = line
        done += rows.num_rows
    return found


def _at_time_of(other: bytes, line: bytes) -> bytes:
    """Returns the line with the other's time before its message, so that times do not step back."""
    sent = re.search(rb"(?:[\x01|]|\^A)52=([^\x01|^]*)", other)
    return (other[: other.find(b"8=FIX")] or (sent[1] + b" " if sent else b"")) + line[line.find(b"8=FIX") :]
