"""Recognises order-by-order market data by its content."""

import os
from collections.abc import Mapping

from cda_check.feeds.formats import companions, dbn_file, itch_file, lobster_file, lobster_layout, mbo_table
from cda_check.feeds.formats.binary_feed import BinaryFeed
from cda_check.feeds.formats.feed import Feed
from cda_check.model import InputError
from cda_check.sources.blocks import Text
from cda_check.sources.files import LogFiles, open_table
from cda_check.sources.signatures import is_dbn, is_itch, is_parquet
from cda_check.sources.source import Source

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
    paths = {source.name for source, _ in parts.sources}
    for source, keys in parts.sources:
        if companions.is_other_schema(source.name, paths):
            continue
        # A ReadMe may quote rows, but a binary feed is one by any name.
        is_notes = source.name != parts.name and companions.is_notes(os.path.basename(source.name))
        may_be_table = not has_profile and not is_notes and len(others) < MAX_OTHERS
        formats = (*BINARY_FORMATS, *TABLE_FORMATS) if may_be_table else BINARY_FORMATS
        if feed := next(filter(None, (opened(source, keys, encoding) for opened in formats)), None):
            feeds.append(feed)
        elif not (is_notes or companions.has_no_orders(source)):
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
    if not is_itch(source.start()):
        return None
    feed = BinaryFeed(source, itch_file.FORMAT, itch_file.ItchScanner())
    feed.max_step_back = itch_file.MAX_STEP_BACK
    return feed


def _lobster(source: Source, keys: Mapping[str, str], encoding: str | None) -> Feed | None:
    layout = lobster_layout.find(_sample(source, encoding), lobster_file.is_named(source.name))
    return lobster_file.LobsterFile(Text(source, encoding), layout) if layout else None


def _mbo_table(source: Source, keys: Mapping[str, str], encoding: str | None) -> Feed | None:
    if (sample := _sample(source, encoding)) and b"ts_event" not in sample.lower():
        return None
    table = open_table(source, keys, mbo_table.fit, encoding, True, [])
    return mbo_table.MboTable(table) if table and mbo_table.fit(table.names).is_complete else None


def _sample(source: Source, encoding: str | None) -> bytes:
    return b"" if is_parquet(source.start()) else Text(source, encoding).start(1 << 16)


# Each opens a file of its own format, and returns None for any other.
BINARY_FORMATS = (_dbn, _itch)
TABLE_FORMATS = (_lobster, _mbo_table)
