"""Recognises order-by-order market data by its content."""

import os
from codecs import BOM_UTF8
from collections.abc import Mapping

from cda_check.feeds.formats import dbn_file, itch_file, lobster_file, mbo_table
from cda_check.feeds.formats.binary_feed import BinaryFeed
from cda_check.feeds.formats.feed import Feed
from cda_check.model import InputError
from cda_check.sources.blocks import Text
from cda_check.sources.files import LogFiles, open_table
from cda_check.sources.formats import dialect
from cda_check.sources.signatures import is_dbn, is_itch, is_parquet
from cda_check.sources.source import Source

# What Databento and LOBSTER put beside the files that have the orders.
_COMPANIONS = ("condition.json", "manifest.json", "metadata.json", "symbology.json", "symbology.csv")
MAX_OTHERS = 3  # after so many other files, a folder is not searched for tables that are feeds


def feeds_in(parts: LogFiles, encoding: str | None, has_profile: bool) -> list[Feed]:
    """Opens each file as a feed. Returns an empty list if this is another kind of log.

    A table that the user has described in a profile is read as they say, and so never as a feed.
    """
    if parts.memory is not None:
        is_mbo = not has_profile and mbo_table.fit(parts.memory.column_names).is_complete
        return [mbo_table.MboTable(table) for table in parts.tables(mbo_table.fit, None, True)] if is_mbo else []
    feeds: list[Feed] = []
    others: list[str] = []
    for source, keys in parts.sources:
        name = os.path.basename(source.name)
        if source.name != parts.name and (name in _COMPANIONS or "_orderbook_" in name):
            continue
        may_be_table = not has_profile and len(others) < MAX_OTHERS
        formats = (*BINARY_FORMATS, *TABLE_FORMATS) if may_be_table else BINARY_FORMATS
        if feed := next(filter(None, (opened(source, keys, encoding) for opened in formats)), None):
            feeds.append(feed)
        else:
            others.append(source.name)
        if feeds and others:
            raise InputError(others[0], "this is not a feed, but its folder has feeds; move it out")
    return feeds


def _dbn(source: Source, keys: Mapping[str, str], encoding: str | None) -> Feed | None:
    if not is_dbn(source.start()):
        return None
    feed = BinaryFeed(source, dbn_file.FORMAT, dbn_file.DbnScanner(source.name))
    feed.shows_halts = False
    return feed


def _itch(source: Source, keys: Mapping[str, str], encoding: str | None) -> Feed | None:
    return BinaryFeed(source, itch_file.FORMAT, itch_file.ItchScanner()) if is_itch(source.start()) else None


def _lobster(source: Source, keys: Mapping[str, str], encoding: str | None) -> Feed | None:
    lines = (line for line in _sample(source, encoding).splitlines() if line.strip() and line[:1] != b"#")
    has_header = lobster_file.is_header(first := next(lines, b""))
    if not lobster_file.is_row(next(lines, b"") if has_header else first):
        return None
    table = open_table(source, {}, lambda names: dialect.Fit(len(names) > 5, 0), encoding, has_header, [])
    return lobster_file.LobsterFile(table) if table else None


def _mbo_table(source: Source, keys: Mapping[str, str], encoding: str | None) -> Feed | None:
    if (sample := _sample(source, encoding)) and b"ts_event" not in sample.lower():
        return None
    table = open_table(source, keys, mbo_table.fit, encoding, True, [])
    return mbo_table.MboTable(table) if table and mbo_table.fit(table.names).is_complete else None


def _sample(source: Source, encoding: str | None) -> bytes:
    return b"" if is_parquet(source.start()) else Text(source, encoding).start(1 << 16).removeprefix(BOM_UTF8)


# Each opens a file of its own format, and returns None for any other.
BINARY_FORMATS = (_dbn, _itch)
TABLE_FORMATS = (_lobster, _mbo_table)
