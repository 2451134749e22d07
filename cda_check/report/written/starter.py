"""Drafts a commented starter profile, from logs that may not be readable yet."""

import json
import os
import re
from collections.abc import Iterator, Mapping, Sequence
from contextlib import suppress
from dataclasses import replace
from itertools import islice

from cda_check.logs import keyed_logs
from cda_check.logs.decode import columns, headers
from cda_check.logs.decode.cells import as_listed, is_null, words
from cda_check.logs.decode.part import profile_for
from cda_check.logs.decode.raw import Column
from cda_check.logs.profiles.loading import shipped
from cda_check.model import CHOICES, OPTIONS, CheckError, InputError, LogProfile, Settings, fields, flag, visible
from cda_check.model.profile import Join
from cda_check.sources.files import LogFiles
from cda_check.sources.table import Table, Wanted

MAX_CODES = 40
MAX_EXAMPLES = 6


def render(logs: Mapping[str, LogFiles], settings: Settings) -> str:
    """Returns the profile as TOML. What needs a decision is a comment, so the result is always valid.

    One file may stand for both kinds.
    """
    lines = ["# A starter profile. Settle each line marked DECIDE, then check with --venue and this file.", ""]
    if venue := os.fspath(settings.venue or ""):
        lines += [f"extends = {_text(venue if venue in shipped() else os.path.abspath(venue))}", ""]
    lines += ["[rules]"]
    for name in CHOICES:
        value, choices = getattr(settings.rules, name), ", ".join(CHOICES[name])
        lines.append(f"{'# ' * (value == OPTIONS[name].default)}{name} = {_text(value)}  # as {flag(name)}: {choices}")
    for kind, parts in logs.items():
        lines += ["", *_section(kind, parts, settings, is_one_file=logs["orders"] is logs["trades"])]
    return "".join(visible(line) + "\n" for line in lines)


def _section(kind: str, parts: LogFiles, settings: Settings, is_one_file: bool) -> Iterator[str]:
    profile = profile_for(kind, is_one_file, settings)
    tables, profile = _open(kind, parts, profile, settings)
    yield f"[{kind}]  # {parts.name}"
    if not tables:
        yield "# The file is empty."
        return
    yield from ["header = false  # so the columns go by their numbers"] * (not profile.has_header)
    table = tables[0]
    found = columns.match(kind, table.names, profile, blank=keyed_logs.outside_lists(table), is_shared=is_one_file)
    values = _values(tables)
    unread = [at for at in range(len(table.names)) if at not in found.used() and values.get(at)]
    yield from ["# DECIDE: name each of these columns as a field below, or ignore it if it does not matter."] * bool(
        unread
    )
    yield from (f"#   {_text(table.names[at])}: {_examples(values[at])}" for at in unread)
    for name, members in table.lists.items():
        if name not in table.spread:
            yield f"#   To make a row of each item of {_text(name)}, name any of: {', '.join(map(_text, members))}"
    yield f"# ignore = [{', '.join(_text(table.names[at]) for at in unread)}]"
    yield '# skip = { Status = ["REJECTED"] }  # rows that never reached the book'
    yield "# scale = { price = 100 }  # if prices are whole hundredths"
    yield from ("", f"[{kind}.columns]")
    for field, positions in found.fields.items():
        names = [_text(table.names[at]) for at in positions]
        if isinstance(join := profile.columns.get(field), Join):
            separator = "" if join.separator is None else f", separator = {_text(join.separator)}"
            yield f"{field} = {{ join = [{', '.join(map(_text, join))}]{separator} }}"
        elif field in found.clashes:
            yield f"# DECIDE: {field} = {' or '.join(names)}"
        elif names and field in found.on_trial:
            yield f"# DECIDE, a guess: {field} = {names[0]}  # {_examples(values.get(positions[0], []))}"
        elif names:
            chosen = names[0] if len(names) == 1 else f"[{', '.join(names)}]"
            yield f"{field} = {chosen}  # {_examples(values.get(positions[0], []))}"
    is_placed = bool(found.fields.keys() & {"command", "side", "maker_id", "order_id"})
    first = ["command", "side", *fields.simplest(kind)[1:]] if kind == "orders" else fields.simplest(kind)
    lacking = [field for field in first if field not in found.fields]
    for field in (field for field in lacking if field in ("id", "quantity", "price") or not is_placed):
        yield f'# DECIDE: {field} = ""'
    others = (field for field in fields.FIELDS[kind] if field not in (*found.fields, *lacking))
    yield f"# Other fields: {', '.join(others)}"
    for field in filter(found.fields.get, words.SPELLINGS):
        yield from _codes(kind, field, values.get(found.fields[field][0], []), profile, "command" not in found.fields)


def _codes(kind: str, field: str, seen: list[str], profile: LogProfile, is_verb: bool) -> Iterator[str]:
    given = profile.values.get(field, {})
    known = (field, "command") if is_verb else (field,)
    if unknown := [code for code in seen if all(words.find(name, given.get(code, code)) is None for name in known)]:
        yield from ("", f"[{kind}.values.{field}]", f"# DECIDE: each code is {words.known(field)}; or skip its rows.")
        yield from (f'# {code if re.fullmatch(r"[A-Za-z0-9_-]+", code) else _text(code)} = ""' for code in unknown)


def _open(kind: str, parts: LogFiles, profile: LogProfile, settings: Settings) -> tuple[list[Table], LogProfile]:
    """Opens every part, and learns all their names. A log that is damaged further on still gives what is before."""
    if parts.fix_logs(settings.encoding):
        raise CheckError(f"{parts.name}: FIX logs need no profile; check them as they are")
    opened = parts.tables(headers.judge_for(kind, profile), settings.encoding, profile.has_header)
    tables = list(islice(opened, 1))
    if tables and tables[0].lacks_header:
        return _open(kind, parts, replace(profile, has_header=False), settings)
    with suppress(InputError):
        tables.extend(opened)
        for may_guess in (False, True):
            keyed_logs.spread_lists(tables, {kind: profile}, may_guess)
            for table in tables:
                table.survey()
    return tables, profile


def _values(tables: Sequence[Table]) -> dict[int, list[str]]:
    """Returns the first distinct values of each of the first table's columns, from anywhere in the log."""
    names = tables[0].names
    found: dict[int, dict[str, None]] = {at: {} for at in range(len(names))}
    with suppress(InputError):
        for table in tables:
            homes = {
                at: at if table.names == names else names.index(name)
                for at, name in enumerate(table.names)
                if name in names
            }
            wanted = Wanted([at for at in homes if table.holds_plain_values(at)])
            for piece in table.pieces(wanted):
                for at, cells in table.parse(piece, wanted).cells.items():
                    if len(found[homes[at]]) < MAX_CODES:
                        texts = (as_listed(cell) for cell in Column(cells).distinct()[0][:MAX_CODES])
                        found[homes[at]] |= dict.fromkeys(text for text in texts if not is_null(text))
    return {at: list(texts)[:MAX_CODES] for at, texts in found.items()}


def _examples(values: list[str]) -> str:
    return ", ".join(value[:40] for value in values[:MAX_EXAMPLES]) + ", ..." * (len(values) > MAX_EXAMPLES) or "empty"


def _text(value: str) -> str:
    """Quotes a value as a TOML string."""
    text = json.dumps(value.encode(errors="replace").decode(), ensure_ascii=False)
    return "".join(mark if mark.isprintable() else f"\\U{ord(mark):08x}" for mark in text)
