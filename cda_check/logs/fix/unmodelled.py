"""Finds the orders and fills with a term that is not modelled, and reads them as plain ones."""

import re
from collections.abc import Collection, Mapping
from dataclasses import dataclass

from cda_check.logs.decode.raw import Column
from cda_check.logs.fix import dictionary
from cda_check.logs.fix.tag_columns import Tags

# The words for the codes that are modelled, by field.
WORDS = {
    "side": {"1": "buy", "2": "sell", "3": "buy", "4": "sell", "5": "sell", "6": "sell"},
    "type": {"1": "market", "2": "limit", "3": "stop", "4": "stop_limit", "K": "market_to_limit"},
    "time_in_force": {"": "day", "0": "day", "1": "gtc", "3": "ioc", "4": "fok", "6": "gtd"},
    "self_trade": {"1": "cancel-incoming", "2": "cancel-resting", "3": "cancel-both"},
}
FIELD_OF = {54: "side", 40: "type", 59: "time_in_force", 2964: "self_trade"}
# Post-only, and those that only instruct a broker, or say what to do at a halt, a failure or a dividend.
_INSTRUCTIONS = frozenset(b"6 1 2 5 B C E F H J K Q U V X f g h n o".split())
_ORDINARY = {1084: (b"1", b"4"), 1083: (b"2",), 442: (b"1",)}  # the values that ask for nothing more
_ZERO_IS_A_VALUE = (210, 388, 835, 836, 837, 841, 842, 843, 1102)
_TERMS = (18, 59, 99, 110, 111, 126, 152, 432, 1084, 1138, 2964)  # what a plain order does without
TAGS = frozenset({*dictionary.UNMODELLED, *FIELD_OF, 18, 1084})


def is_unmodelled(tag: int, cell: bytes) -> bool:
    """Returns whether this value of one of `TAGS` asks for something that is not modelled."""
    if not cell:
        return False
    if tag in FIELD_OF:
        return cell.decode("latin-1") not in WORDS[FIELD_OF[tag]]
    if tag == 18:
        return not _INSTRUCTIONS.issuperset(cell.split())
    if tag in _ORDINARY:
        return cell not in _ORDINARY[tag]
    return tag in _ZERO_IS_A_VALUE or not re.fullmatch(rb"[-+]?[0.]+", cell)


@dataclass(frozen=True)
class Unmodelled:
    """The values of a log that are not modelled, by tag, and the tags that the user has waived."""

    values: Mapping[int, Collection[bytes] | None]  # None for a tag whose values are too many to list
    waived: Collection[int]

    def tags(self) -> set[int]:
        """Returns the tags that `causes` and `made_plain` read."""
        return {*self.values, 38, 44} if self.values else set()

    def causes(self, tags: Tags) -> Column | None:
        """Returns, for each message, the label of its first such tag that is not waived. With no such tags, None."""
        found = None
        for tag in sorted(self.values.keys() - set(self.waived)):
            label = dictionary.label(tag).encode()
            column = tags[tag].respelled(lambda cell: label * self._is_odd(tag, cell))  # noqa: B023
            found = found.or_else(column) if found else column
        return found

    def made_plain(self, tags: Tags, causes: Column | None) -> Tags:
        """Returns the tags with each code that would be refused replaced, and with no terms where there is a cause."""
        if not self.values:
            return tags
        plain, blank = Tags(tags, tags.size), Column.constant("", tags.size)
        by_price = tags[44].respelled(lambda cell: b"2" if cell else b"1")
        for tag in self.values.keys() & FIELD_OF.keys():
            usual = {40: by_price, 54: Column.constant("1", tags.size)}.get(tag, blank)
            plain[tag] = tags[tag].unless(tags[tag].coded("", lambda cell: self._is_odd(tag, cell)), usual)  # noqa: B023
        if causes:
            has_cause = causes.coded("", bool)
            plain |= {tag: plain[tag].unless(has_cause, blank) for tag in _TERMS if tag in plain}
            plain[40] = plain[40].unless(has_cause, by_price)
            plain[38] = tags[38].or_else(blank.unless(has_cause, Column.constant("1", tags.size)))
        return plain

    def _is_odd(self, tag: int, cell: bytes) -> bool:
        listed = self.values[tag]
        return is_unmodelled(tag, cell) if listed is None else cell in listed
