"""How a FIX log is read under some settings: its columns, its profile, and what becomes of each tag."""

from collections.abc import Mapping
from dataclasses import replace

from cda_check.logs.fix import dictionary, mass_cancels, terms, unmodelled
from cda_check.logs.fix.census import FILLS, ORDERS
from cda_check.logs.fix.codes import Fate
from cda_check.logs.fix.first_pass import FirstPass
from cda_check.model import FIELDS, KINDS, LogProfile, Settings

_TAGGED = {kind: {name: field.tag for name, field in FIELDS[kind].items() if field.tag} for kind in KINDS}
_ALWAYS = {
    "orders": {"command": "Event", "id": "Order"}
    | {name: _TAGGED["orders"][name] for name in ("side", "quantity", "price")},
    # With no column of its own, a fill's price would be taken from the order's limit.
    "trades": {"order_id": "Order"} | {name: _TAGGED["trades"][name] for name in ("side", "quantity", "price")},
}
_CORRECTIONS = {"exec_type": "ExecType (150)", "exec_id": "ExecID (17)", "exec_ref_id": "ExecRefID (19)"}
_VALUES = unmodelled.WORDS | {"role": {"1": "maker", "2": "taker"}}


def waived_by(settings: Settings) -> frozenset[int]:
    """Returns the tags that the user ignores, by number or by name."""
    return frozenset(dictionary.tag_of(name) for kind in KINDS for name in settings.profile.logs[kind].ignore) - {0}


class Reading:
    """The columns of a log's table of events, and the `settings` that read them."""

    def __init__(self, found: FirstPass, settings: Settings) -> None:
        self.found = found
        self.waived = waived_by(settings)
        self.unread = self.waived & dictionary.OPTIONAL.keys()
        own = {kind: _by_label(settings.profile.logs[kind]) for kind in KINDS}
        self.unmodelled = unmodelled.Unmodelled(_not_in(own["orders"], found.census.odd), self.waived)
        columns = {"orders": self._of_orders(settings), "trades": self._of_trades()}
        columns["trades"] |= {} if settings.rules.max_delay is None else {"timestamp": "Time"}
        logs = {kind: _over(own[kind], columns[kind]) for kind in KINDS}
        named = {name for log in own.values() for names in log.columns.values() for name in names}
        self.kinds = self._kinds(_not_in(own["orders"], found.census.odd_in_terms), set(map(dictionary.tag_of, named)))
        listed = {
            kind: [dictionary.label(tag) for tag, each in self.kinds.items() if each == kind]
            for kind in ("waived", "unknown")
        }
        used = [name for log in logs.values() for names in log.columns.values() for name in names]
        self.used = used = [name for name in used if name in terms.MADE or dictionary.tag_of(name)]
        has_causes = "unmodelled" in self.kinds.values()
        self.names = list(
            dict.fromkeys([*used, *listed["waived"], *listed["unknown"], *[terms.UNMODELLED] * has_causes])
        )
        self.owners_are_clients = logs["orders"].columns["owner"] == (terms.CLIENT,)
        logs = {kind: replace(log, ignore=(*log.ignore, *listed["waived"])) for kind, log in logs.items()}
        rules = replace(settings.rules, restates=True)
        if "update_quantity" not in settings.profile.rules:  # by the standard, it includes what has traded
            rules = replace(rules, update_quantity="total")
        self.settings = replace(
            settings, profile=replace(settings.profile, logs={**settings.profile.logs, **logs}), rules=rules
        )

    def _given(self, kind: str, *kinds: int) -> dict[str, str]:
        """Returns the column of each field that has a tag with values in these kinds of message."""
        given = self.found.census.of(*kinds) - self.unread
        return {name: tag for name, tag in _TAGGED[kind].items() if given.intersection(terms.column(tag).tags)}

    def _of_orders(self, settings: Settings) -> dict[str, str]:
        given, is_timed = self.found.census.of(*ORDERS) - self.unread, settings.rules.max_delay is not None
        columns = _ALWAYS["orders"] | self._given("orders", *ORDERS)
        if any(self.found.instruments.books):
            columns["symbol"] = "Symbol (55)"
        if "display_quantity" in columns:
            columns["hidden"] = terms.HIDDEN
        if 432 in given:
            columns["expire_time"] = "ExpireDate (432)"
        columns["owner"] = dictionary.label(2362) if 2362 in given else columns.get("owner", terms.CLIENT)
        if settings.rules.day_ends:
            columns["time_in_force"] = "TimeInForce (59)"
        if self.unmodelled.values:
            columns["type"] = "OrdType (40)"
        if "expire_time" in columns or settings.rules.day_ends or settings.profile.has_auctions() or is_timed:
            columns["timestamp"] = "Time"
        return columns

    def _of_trades(self) -> dict[str, str]:
        has_corrections = self.found.count(Fate.CORRECTION, Fate.BUST)
        return _ALWAYS["trades"] | self._given("trades", *FILLS) | (_CORRECTIONS if has_corrections else {})

    def _kinds(self, odd: Mapping[int, object], named: set[int]) -> dict[int, str]:
        causes = set(odd)
        if any(0 in orders[::2] for orders in self.found.mass_cancels.orders.values()):
            causes.add(mass_cancels.REQUEST_TYPE)

        def kind(tag: int) -> str:
            if tag in causes:
                return "waived" if tag in self.waived else "unmodelled"
            if tag in named or tag in dictionary.ESSENTIAL or tag in dictionary.OPTIONAL.keys() - self.unread:
                return "field"
            if (
                tag in dictionary.NO_BEARING or tag in dictionary.UNMODELLED
            ):  # the latter has only values that ask nothing
                return "no-bearing"
            return "waived" if tag in self.waived else "unknown"

        return {tag: kind(tag) for tag in sorted(self.found.census.accountable() | causes)}


def _not_in(own: LogProfile, odd: Mapping[int, set[bytes]]) -> dict[int, set[bytes] | None]:
    """Returns the values that are not modelled, less the codes for which the user's profile has words."""
    found: dict[int, set[bytes] | None] = {tag: None for tag in odd if tag not in unmodelled.FIELD_OF}
    for tag, field in unmodelled.FIELD_OF.items():
        if left := odd.get(tag, set()) - {code.encode() for code in own.values.get(field, {})}:
            found[tag] = left
    return found


def _by_label(own: LogProfile) -> LogProfile:
    """Returns the profile with each tag that it names as a column under its label."""

    def label(name: str) -> str:
        return dictionary.label(tag) if name not in terms.MADE and (tag := dictionary.tag_of(name)) else name

    return replace(own, columns={field: tuple(map(label, names)) for field, names in own.columns.items()})


def _over(own: LogProfile, columns: Mapping[str, str]) -> LogProfile:
    values = {field: {**codes, **own.values.get(field, {})} for field, codes in _VALUES.items()}
    named = {field: (name,) for field, name in columns.items()}
    return replace(own, columns={**named, **own.columns}, values={**own.values, **values})
