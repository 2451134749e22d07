"""Which column holds which field."""

from __future__ import annotations

from collections.abc import Callable, Collection, Sequence
from dataclasses import dataclass, field

from cda_check.decode import fields as known
from cda_check.decode.cells.words import fold
from cda_check.model.profile import LogProfile

NAMED = -1  # the rank of a column that the user chose
ABSENT = 99

# The ways in which a trade log can name the two orders, each with the fields that only it has.
_SHAPES = {"pair": ("bid_id", "ask_id"), "roles": ("maker_id", "taker_id")}
_ROLES = ("maker_id", "taker_id", "taker_side", "maker_side")


@dataclass
class Columns:
    """Positions in a header."""

    names: Sequence[str]
    fields: dict[str, list[int]] = field(default_factory=dict)  # none where only a `when` gives the field
    ranks: dict[str, int] = field(default_factory=dict)
    consulted: set[int] = field(default_factory=set)  # by `skip` and `when`
    waived: set[int] = field(default_factory=set)
    on_trial: set[str] = field(default_factory=set)  # guesses that stand only if the first rows bear them out
    missing: list[str] = field(default_factory=list)
    clashes: dict[str, str] = field(default_factory=dict)  # for a field with two columns, the message
    shape: str = ""

    def used(self) -> set[int]:
        return {at for positions in self.fields.values() for at in positions} | self.consulted

    def position(self, name: str) -> int:
        return [fold(found) for found in self.names].index(fold(name))

    def name_of(self, field: str) -> str | None:
        return self.names[self.fields[field][0]] if self.fields.get(field) else None

    def drop(self, *names: str) -> None:
        for name in names:
            self.fields.pop(name, None)
            self.clashes.pop(name, None)


def match(kind: str, names: Sequence[str], profile: LogProfile, barred: Collection[str] = ()) -> Columns:
    """A column that the user names beats a guessed one, and a strong name beats a weak one."""
    columns, folded = Columns(names), [fold(name) for name in names]

    def positions(name: str, purpose: str) -> list[int]:
        found = [at for at, other in enumerate(folded) if other == fold(name)]
        columns.missing += [] if found else [f'"{name}" (for {purpose})']
        return found

    columns.waived = {at for at, name in enumerate(folded) if name in set(map(fold, profile.ignore))}
    for name, chosen in profile.columns.items():
        found = [positions(column, name) for column in chosen]
        if chosen:
            _assign(columns, name, max(found, key=len), NAMED)
            columns.fields[name] = [each[0] for each in found if each]
    taken = columns.used() | columns.waived
    skipped = {at for name in profile.skip for at in positions(name, "rows to skip")}
    for name in known.FIELDS[kind]:
        if name not in (*known.NEVER_GUESSED, *barred) and not profile.columns.get(name):
            _guess(columns, kind, name, folded, taken, skipped)
        if profile.columns.get(name) == ():
            columns.waived.update(columns.fields.get(name, ()))
            columns.drop(name)
    columns.consulted = skipped
    for rule in profile.when:
        columns.consulted |= {at for name in (*rule.cells, *rule.columns.values()) for at in positions(name, "a when")}
        columns.fields |= {name: [] for name in (*rule.columns, *rule.set) if name not in columns.fields}
    if "timestamp" not in columns.fields and "date" in columns.fields and "timestamp" not in profile.columns:
        columns.fields["timestamp"] = columns.fields.pop("date")
    required = _REQUIRED[kind](columns)
    columns.missing += [f'"{name}"' for name in required if name not in columns.fields]
    columns.on_trial &= columns.fields.keys() - set(required)
    return columns


def _guess(columns: Columns, kind: str, name: str, folded: list[str], taken: set[int], skipped: set[int]) -> None:
    for rank, spellings in enumerate(known.ranked_names(kind, name)):
        if found := [at for at, column in enumerate(folded) if column in spellings and at not in taken]:
            # A column that a profile skips by may be there for just that, whatever its name.
            found = [at for at in found if at not in skipped] or found
            _assign(columns, name, found, rank)
            if found[0] in skipped or name in (*_ROLES, "date"):
                columns.on_trial.add(name)
            return


def _assign(columns: Columns, name: str, found: list[int], rank: int) -> None:
    columns.fields[name], columns.ranks[name] = found[:1], rank
    if len(found) > 1:
        both = " and ".join(f'"{columns.names[at]}"' for at in found[:2])
        columns.clashes[name] = f"columns {both} could both be the {name}; choose with --column {name}=NAME"


def _for_orders(columns: Columns) -> list[str]:
    return [
        "side" if "side" in columns.fields and "command" not in columns.fields else "command",
        "id",
        "quantity",
        "price",
    ]


def _for_trades(columns: Columns) -> list[str]:
    def weakness(shape: str) -> tuple[bool, int, int]:
        ranks = [columns.ranks.get(name, NAMED) if name in columns.fields else ABSENT for name in _SHAPES[shape]]
        return ABSENT in ranks, min(ranks), max(ranks)

    columns.shape = min(_SHAPES, key=weakness)
    if columns.shape == "roles":
        columns.drop("bid_id", "ask_id")
    columns.drop(*(name for name in _ROLES if name in columns.clashes and columns.shape == "pair"))
    side = [] if columns.shape == "pair" or "maker_side" in columns.fields else ["taker_side"]
    return [*_SHAPES[columns.shape], *side, "quantity"]


_REQUIRED: dict[str, Callable[[Columns], list[str]]] = {
    "orders": _for_orders,
    "trades": _for_trades,
    "book": lambda _: ["id", "side", "quantity", "price"],
}
