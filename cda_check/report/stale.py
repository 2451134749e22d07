"""Removes an earlier run's reports, which must not pass for those of a run that gave no verdict."""

import os
import re
from collections.abc import Iterable
from contextlib import suppress
from typing import BinaryIO

import pyarrow as pa

from cda_check.model import CheckError
from cda_check.model.report import HarmRow, WrongedOrder
from cda_check.report import atomic
from cda_check.sources.signatures import is_parquet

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
                atomic.remove(path)


def apart_from(reports: Iterable[str], inputs: Iterable[str]) -> list[str]:
    """Returns the reports that may be removed. One that the run also reads may be replaced, but is never lost."""
    kept = list(inputs)
    return [path for path in reports if not any(_is_same(path, other) for other in kept)]


def require_only_ours(paths: Iterable[str]) -> None:
    """Refuses to replace a file that is not one of our reports.

    In `--json orders.csv trades.csv` the path is missing, and the report must not replace the orders.
    """
    for path in paths:
        if not atomic.is_stream(path) and os.path.isfile(path) and os.path.getsize(path) and not _is_ours(path):
            raise CheckError(
                f"{path} is not a cda-check report, so it is not replaced. Is a path missing on the command line?"
            )


def _is_same(path: str, other: str) -> bool:
    with suppress(OSError):
        return os.path.samefile(path, other)
    return os.path.realpath(path) == os.path.realpath(other)


def _is_ours(path: str) -> bool:
    with open(path, "rb") as file:
        start = file.read(1000)
        return bool(_OURS.match(start)) or _columns(file, start) in (HarmRow._fields, WrongedOrder._fields)


def _columns(file: BinaryIO, start: bytes) -> tuple[str, ...]:
    """Returns the names that a file has if it is a table as we write one."""
    if not is_parquet(start):
        return tuple(start.decode("utf-8-sig", "replace").partition("\n")[0].rstrip().split(","))
    import pyarrow.parquet as pq

    try:
        return tuple(pq.read_schema(file).names)
    except (pa.ArrowException, OSError):
        return ()
