"""Works out which column holds which field."""

from collections.abc import Callable, Collection, Sequence
from dataclasses import dataclass, field

from cda_check.logs.decode import nested
from cda_check.model import FIELDS, LogProfile, fold, simplest
from cda_check.model.profile import names_in

NAMED = -1  # the rank of a column that the user chose
BY_ENDING = 10  # added to the rank of a name such as data.price
ONLY_BLANK = 20  # and to that of a column that this kind of row leaves empty
ABSENT = 99

# The ways in which a trade log can name the orders, each with the fields that it needs.
_SHAPES = {"pair": ("bid_id", "ask_id"), "roles": ("maker_id", "taker_id"), "fills": ("order_id",)}
_ROLES = ("maker_id", "taker_id", "taker_side", "maker_side")
_ONE_SIDE = ("order_id", "side", "match_id", "counterparty_id", "role")


@dataclass
class Columns:
    """A header as matched for one kind of row: the indices of each field's columns, and what is missing or clashes."""

    names: Sequence[str]
    is_shared: bool = False  # by several kinds of row, each with its own fields
    fields: dict[str, list[int]] = field(default_factory=dict)  # none where only a `when` gives the field
    ranks: dict[str, int] = field(default_factory=dict)
    consulted: set[int] = field(default_factory=set)  # by `skip` and `when`
    waived: set[int] = field(default_factory=set)
    on_trial: set[str] = field(default_factory=set)  # guesses that stand only if the first rows bear them out
    missing: list[str] = field(default_factory=list)
    clashes: dict[str, str] = field(default_factory=dict)  # for a field with two columns, the message

    def used(self) -> set[int]:
        """Returns the indices of the columns that are read, for a field or for a `skip` or a `when`."""
        return {at for positions in self.fields.values() for at in positions} | self.consulted

    def position(self, name: str) -> int:
        """Returns the index of the first column with this name, once both are folded."""
        return [fold(found) for found in self.names].index(fold(name))

    def name_of(self, field: str) -> str | None:
        """Returns the header's name for a field's first column, or None."""
        return self.names[self.fields[field][0]] if self.fields.get(field) else None

    def drop(self, *names: str) -> None:
        """Forgets the columns of these fields."""
        for name in names:
            self.fields.pop(name, None)
            self.clashes.pop(name, None)


def match(
    kind: str,
    names: Sequence[str],
    profile: LogProfile,
    barred: Collection[str] = (),
    blank: Collection[str] = (),
    is_shared: bool = False,
) -> Columns:
    """Matches a header's names to the fields of one kind of row.

    A column that the user names beats a guessed one, and a strong name beats a weak one. Fields in `barred` are not
    guessed, and columns in `blank` come last.
    """
    columns, folded = Columns(names, is_shared), [fold(name) for name in names]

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
    for rule in profile.when:
        read = [name for each in rule.columns.values() for name in names_in(each)]
        columns.consulted |= {at for name in read for at in positions(name, "a profile's when")}
    taken = columns.used() | columns.waived
    skipped = {at for name in profile.skip for at in positions(name, "rows to skip")}
    spellings = {at: _spellings(name, kind, name in blank) for at, name in enumerate(names) if at not in taken}
    if kind == "orders":
        _drop_strays(columns, spellings)
    for name, declared in FIELDS[kind].items():
        if declared.is_guessed and name not in barred and not profile.columns.get(name):
            _guess(columns, kind, name, spellings, skipped)
        if profile.columns.get(name) == ():
            columns.waived.update(columns.fields.get(name, ()))
            columns.drop(name)
    columns.consulted |= skipped
    for rule in profile.when:
        columns.consulted |= {at for name in rule.cells for at in positions(name, "a profile's when")}
        columns.fields |= {name: [] for name in (*rule.columns, *rule.set) if name not in columns.fields}
    if "timestamp" not in columns.fields and "date" in columns.fields and "timestamp" not in profile.columns:
        columns.fields["timestamp"] = columns.fields["date"]
    needed = _REQUIRED[kind](columns)
    columns.missing += [f'"{name}"' for name in needed if name not in columns.fields]
    columns.on_trial &= columns.fields.keys() - set(needed)
    return columns


def _spellings(name: str, kind: str, is_blank: bool) -> dict[str, int]:
    """Returns the folded name and its dotted endings, each with what it adds to a rank."""
    parts = [name] if nested.is_foreign(name, kind) else name.split(".")
    return {fold(".".join(parts[at:])): BY_ENDING * bool(at) + ONLY_BLANK * is_blank for at in range(len(parts))[::-1]}


def _drop_strays(columns: Columns, spellings: dict[int, dict[str, int]]) -> None:
    """Takes out the endings of nested names that may not speak of the order."""
    core = Columns(columns.names, fields=dict(columns.fields))
    for name in {"command", "id", "quantity", "price"} - columns.fields.keys():
        _guess(core, "orders", name, spellings, set())
    names = [columns.names[at] for at in core.used()]
    known = {word for each in FIELDS["orders"].values() for word in each.ranks}
    for at, words in spellings.items():
        for ending in nested.stray_endings(columns.names[at], columns.names, names) if words.keys() & known else ():
            words.pop(ending, None)


def _guess(columns: Columns, kind: str, name: str, spellings: dict[int, dict[str, int]], skipped: set[int]) -> None:
    ranks = FIELDS[kind][name].ranks
    found = [
        (ranks[word] + extra, at) for at, words in spellings.items() for word, extra in words.items() if word in ranks
    ]
    if found:
        rank = min(found)[0]
        best = sorted({at for each, at in found if each == rank})
        # A column that a profile skips by may be there for just that, whatever its name.
        best = [at for at in best if at not in skipped] or best
        _assign(columns, name, best, rank)
        if best[0] in skipped or FIELDS[kind][name].is_on_trial or (name == "command" and rank > 1):
            columns.on_trial.add(name)


def _assign(columns: Columns, name: str, found: list[int], rank: int) -> None:
    """Gives a field its columns, and notes a clash if there are several.

    Where kinds of row share a file, several columns may serve one field, as long as no row has two values.
    """
    columns.fields[name], columns.ranks[name] = found, rank
    if len(found) > 1:
        both = " and ".join(f'"{columns.names[at]}"' for at in found[:2])
        columns.clashes[name] = f"columns {both} could both be the {name}; choose with --column {name}=NAME"


def _for_orders(columns: Columns) -> list[str]:
    fields = columns.fields
    plain = [at for at in fields.get("type", ()) if fold(columns.names[at]) == "type"]
    if "command" not in fields and len(fields.get("type", ())) == 2 and plain:  # beside order_type, it is the row's
        fields["command"], fields["type"] = plain, [at for at in fields["type"] if at not in plain]
        del columns.clashes["type"]
    # With no command and no side, only signed quantities can tell the sides. The first rows will show.
    return ["id", "quantity", "price", *["side"] * ("side" in fields and "command" not in fields)]


def _for_trades(columns: Columns) -> list[str]:
    def weakness(shape: str) -> tuple[bool, int, int]:
        ranks = [columns.ranks.get(name, NAMED) if name in columns.fields else ABSENT for name in _SHAPES[shape]]
        if shape == "fills" and ranks != [NAMED]:  # a column named id may well be the trade's own
            is_plain = fold(columns.name_of("order_id") or "") == "id" and not columns.is_shared
            is_whole = ABSENT not in ranks and not (is_plain and not columns.fields.keys() & _ONE_SIDE[1:])
            return not is_whole, ranks[0] + ONLY_BLANK - 1 if is_whole else ABSENT + 1, 0
        return ABSENT in ranks, min(ranks), max(ranks)

    shape = min(_SHAPES, key=weakness)
    if shape == "fills":
        columns.drop("bid_id", "ask_id", *_ROLES)
    else:
        columns.drop(*_ONE_SIDE, *(_SHAPES["pair"] if shape == "roles" else columns.clashes.keys() & _ROLES))
        # The status of a whole trade is about its settlement, not about whether it was made.
        if columns.ranks.get("exec_type", NAMED) > 0:
            columns.drop("exec_type")
    if not columns.fields.keys() >= {"exec_type", "exec_ref_id"}:
        columns.drop("exec_id", "exec_ref_id")
    return [*_SHAPES[shape], "quantity"]


_REQUIRED: dict[str, Callable[[Columns], list[str]]] = {
    "orders": _for_orders,
    "trades": _for_trades,
    "book": lambda _: simplest("book"),
    "opening": lambda _: simplest("opening"),
}
