"""Fits tables of named or nested cells to a profile: which lists hold rows, and which names are absent."""

import difflib
from collections.abc import Iterator, Mapping, Sequence

from cda_check.logs.decode import columns
from cda_check.logs.decode.items import is_within
from cda_check.model import LogProfile, fold
from cda_check.model.profile import Join, is_occasional, names_in
from cda_check.sources.table import Table

Profiles = Mapping[str, LogProfile]  # by the kinds of row that the log holds
# For each log, the field that says what a row is, and the fields that only some kinds of row need.
_OF_SOME_ROWS = {"orders": ("command", ("id", "quantity", "price")), "trades": ("exec_type", ("quantity", "price"))}
ALIKE = 0.85  # how near a name must be to another to pass for a slip of the pen


def spread_lists(tables: Sequence[Table], profiles: Profiles, may_guess: bool) -> None:
    """Makes a row of each item in the lists through which the profile names a column.

    With `may_guess`, it does so too for the one list whose items have the columns that are lacking.
    """
    keyed = [table for table in tables if table.is_keyed or table.lists]
    while keyed and (names := _named_lists(keyed[-1], profiles) or may_guess * guessed_lists(keyed[-1], profiles)):
        for table in keyed:
            table.spread_lists(names)


def outside_lists(table: Table) -> frozenset[str]:
    """Returns the columns that all the items of a record share. They yield to an item's own, as a total to a fill."""
    return frozenset(name for name in table.names if table.has_items and not is_within(name, table.spread))


def absent_today(table: Table, profiles: Profiles) -> list[str]:
    """Returns the columns that the profile names, that no record has, and that a day may well lack.

    One that is nearly the name of a column which the profile does not use is not among them: it may be misspelt.
    """
    present = set(map(fold, table.names))
    named = {fold(name) for profile in profiles.values() for name in profile.named()}
    optional = [name for kind, profile in profiles.items() for name in _optional(kind, profile, present)]
    absent = [name for name in optional if not difflib.get_close_matches(fold(name), present - named, 1, ALIKE)]
    absent += [name for profile in profiles.values() for name in profile.named() if _is_never_filled(name, table)]
    return [name for name in dict.fromkeys(absent) if fold(name) not in present]


def yet_to_come(table: Table, kind: str, profile: LogProfile) -> list[str]:
    """Returns the needed fields that an unfinished log lacks, if its rows say what they are and so may need none."""
    found = columns.match(kind, table.names, profile, is_shared=True)
    telling, needed = _OF_SOME_ROWS[kind]
    lacking = [field for field in needed if field not in found.fields and field not in profile.columns]
    return lacking if telling in found.fields and found.missing else []


def _is_never_filled(name: str, table: Table) -> bool:
    """Returns whether the column is within a list that is empty in every record."""
    empty = [each for each in table.spread if not any(is_within(other, [each]) for other in table.names)]
    return is_within(name, empty)


def _optional(kind: str, profile: LogProfile, present: set[str]) -> Iterator[str]:
    for field, names in profile.columns.items():
        has_another = not isinstance(names, Join) and any(fold(name) in present for name in names)
        if has_another or is_occasional(kind, field):
            yield from names
    # A test for an empty cell would take in every row.
    for cells in (profile.skip, *(rule.cells for rule in profile.when)):
        yield from (name for name, values in cells.items() if "" not in values)
    yield from (name for rule in profile.when for each in rule.columns.values() for name in names_in(each))


def _plain_names(table: Table) -> list[str]:
    """Returns the names outside the lists that are not spread. A record may give one item bare, in place of a list."""
    unspread = [name for name in table.lists if name not in table.spread]
    return [name for name in table.names if not is_within(name, unspread)]


def _named_lists(table: Table, profiles: Profiles) -> list[str]:
    present = set(map(fold, _plain_names(table)))
    lacking = [name.split(".") for each in profiles.values() for name in each.named() if fold(name) not in present]
    paths = {fold(".".join(parts[:end])) for parts in lacking for end in range(1, len(parts))}
    nested = table.names if table.is_keyed else table.lists
    return [name for name in nested if fold(name) in paths and name not in table.spread]


def guessed_lists(table: Table, profiles: Profiles) -> list[str]:
    """Returns the one list whose items supply what a kind of row lacks, or nothing.

    The items must have their own quantity. Fills must name both orders: one id could be the maker's or a side's.
    """
    found, outer = [], _plain_names(table)
    for kind, profile in profiles.items():
        plain = columns.match(kind, outer, profile, is_shared=True)
        is_doubtful = len(profiles) > 1 and "order_id" in plain.fields  # that may be only the orders' column
        for name, members in table.lists.items() if plain.missing or is_doubtful else ():
            names = [*outer, *members]
            spread = columns.match(kind, names, profile, blank=outer, is_shared=True)
            is_whole = not spread.missing and "order_id" not in spread.fields
            if is_whole and name not in table.spread and spread.name_of("quantity") in members:
                found.append(name)
    return found[:1] if len(set(found)) == 1 else []
