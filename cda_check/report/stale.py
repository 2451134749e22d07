"""Removes an earlier run's reports, which must not pass for those of a run that gave no verdict."""

import os
import re
from collections.abc import Iterable
from contextlib import suppress

from cda_check.model import CheckError
from cda_check.report import atomic

_OURS = re.compile(
    rb'\{\s*"schema": \d+,\s*"version"|<\?xml.*name="cda-(check|test)"|<!doctype html>.*<title>cda-check:', re.S
)


def remove(paths: Iterable[str], only_ours: bool) -> None:
    """Deletes these files, or with `only_ours` just those that look like our reports. Streams are left alone.

    `only_ours` is for a path that was not checked, and could be a log after a slip on the command line.
    """
    for path in paths:
        with suppress(OSError):
            if not atomic.is_stream(path) and (not only_ours or _is_ours(path)):
                os.unlink(os.path.realpath(path))


def require_only_ours(paths: Iterable[str]) -> None:
    """Refuses to replace a file that is not one of our reports.

    In `--json orders.csv trades.csv` the path is missing, and the report must not replace the orders.
    """
    for path in paths:
        if not atomic.is_stream(path) and os.path.isfile(path) and os.path.getsize(path) and not _is_ours(path):
            raise CheckError(
                f"{path} is not a cda-check report, so it is not replaced. Is a path missing on the command line?"
            )


def _is_ours(path: str) -> bool:
    with open(path, "rb") as file:
        return bool(_OURS.match(file.read(1000)))
