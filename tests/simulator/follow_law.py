"""The law of --follow: however the logs grow, it prints a finding meanwhile if and only if they are a mismatch."""

import re
import tempfile
from dataclasses import replace
from pathlib import Path
from unittest.mock import patch

from cda_check.sources.files import NamedPath
from tests.simulator.live_laws import for_logs_in_progress
from tests.simulator.outfit import Outfit
from tests.simulator.runs import Broken, checked

SHARE = 0.4  # of the days, since it takes many looks
STEPS = 8


class Growing:
    """Stands in for the copy of a log. It gains some of the log's bytes at each look."""

    def __init__(self, path, folder, random):
        self.name, self.content = path, Path(path).read_bytes()
        self.copy = Path(folder, path)
        self.copy.touch()
        # Most steps are late, where the log does not double and so is not opened afresh.
        ends = sorted(int(len(self.content) * random.random() ** 0.5) for _ in range(STEPS))
        self.ends = [*ends, len(self.content)]

    def sizes(self):
        with self.copy.open("ab") as file:
            file.write(self.content[file.tell() : self.ends.pop(0)])
            return [file.tell()]

    def so_far(self):
        return NamedPath(str(self.copy), self.name)

    def has_ended(self):
        return not self.ends

    def stop(self):
        assert self.has_ended()


def following_prints_what_a_check_finds(day, dress, random):
    is_tried, has_fault, where = random.random() < SHARE, random.random() < 0.4, random.random()
    dress = for_logs_in_progress(dress).without(*["format"] * (dress.format in ("parquet", "array")))
    dress = dress.without(*["archive"] * (random.random() < 0.8), "lists_fills", "certifies")
    if not is_tried:
        return
    trades = day.exchange.trades()
    if has_fault := has_fault and bool(trades):
        at = int(where * len(trades))
        trades[at] = replace(trades[at], quantity=trades[at].quantity + 1)
    with (
        tempfile.TemporaryDirectory() as folder,
        patch("cda_check.cli.following.follow_all", lambda paths, *_: [Growing(at, folder, random) for at in paths]),
        patch("cda_check.follow.follower.POLL_SECONDS", 0),
        patch("cda_check.follow.log_lane.LEAST_TAIL", random.choice([1, 3, 20])),
        patch("cda_check.sources.blocks.FIRST_BLOCK", random.choice([256, 1 << 17])),
    ):
        result = checked(Outfit(day, trades, dress), "--follow")
    if result.code == 2 and not (has_fault and "has no answer yet" in result.text):
        raise Broken("logs that are followed get no verdict", result)
    is_printed = "Finding " in (early := re.split("^(?:MIS)?MATCH", result.text, flags=re.M)[0]) or "finding " in early
    if not has_fault and (result.code or is_printed):
        raise Broken("right logs that are followed are accused", result)
    if result.code == 1 and not is_printed:
        raise Broken("a finding is not printed while the logs are followed", result)
