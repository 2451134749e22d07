"""Groups the wrong matchings by cause: by what they share far more often than right matchings do.

Only findings count as evidence, since a matching that follows from one is no new sign of anything. Each symbol is
searched on its own, and then what is left of all together. The best-attested cause is taken out first.
"""

from __future__ import annotations

from collections import Counter, defaultdict
from collections.abc import Callable, Iterable, Iterator, Sequence
from math import log
from typing import NamedTuple, TypeVar

from cda_check.checking.ledger.codes import Breach, Trait, rule_of
from cda_check.checking.ledger.likeness import Alike
from cda_check.logs.context import Context
from cda_check.logs.decode.cells import words
from cda_check.model import NONE, RULES, TimeInForce
from cda_check.model.report import Pattern

LEAST = 3  # findings
SURPRISE = log(900)  # scattered faults would gather so about once in a thousand days
ODDS = 10  # how much likelier a pattern's feature is among its findings than by chance
RARE = 0.05  # the chance of a feature, until right matchings show otherwise
SHORT = 0.25  # of the day, for a span of time to be a pattern

K = TypeVar("K")
Test = Callable[[Alike], object]


class Cause(NamedTuple):
    """A possible cause. If faults were scattered, `chance` is the share of its `family` of findings that would fit."""

    description: str
    fits: Test
    family: Test
    chance: float
    odds: float = ODDS
    rivals: int = 1  # causes of its kind that are tried, any of which might fit by luck
    with_kind: str = "{description}, against {kind} orders"  # if nearly all have one kind of incoming order

    def explains(self, group: Alike) -> bool:
        return bool(self.fits(group) and self.family(group))


def of(
    groups: Sequence[Alike], context: Context, instructions: int, wrong: Counter[int], right_elsewhere: int
) -> tuple[Pattern, ...]:
    """Returns the patterns, the largest first.

    `wrong` counts each symbol's wrong matchings, and `right_elsewhere` the matchings of symbols that were cleared.
    """
    by_symbol: defaultdict[int, list[Alike]] = defaultdict(list)
    wronged = {group.symbol for group in groups if group.breach}
    right_elsewhere += sum(group.count for group in groups if group.symbol not in wronged and not group.owner)
    groups = [group for group in groups if group.symbol in wronged]
    for group in groups:
        by_symbol[group.symbol].append(group)
    scopes = [scope for scope in by_symbol.values() if _findings(scope) >= LEAST]
    found: defaultdict[str, list[Alike]] = defaultdict(list)
    for scope in [*scopes, groups]:
        taken = {id(group) for members in found.values() for group in members} if scope is groups else set()
        search = _Search(
            [group for group in scope if id(group) not in taken], context, 1 if scope is groups else len(scopes)
        )
        members = search.by_cause()
        members |= search.by_place(instructions, wrong, right_elsewhere) if scope is groups else {}
        for description, own in members.items():
            found[description] += own
    patterns = (_pattern(description, members, context) for description, members in found.items() if members)
    return tuple(sorted(patterns, key=lambda pattern: (-pattern.count, pattern.description)))


class _Search:
    """The search among some symbols' matchings. `wrong` has those that no pattern has taken yet."""

    def __init__(self, groups: Sequence[Alike], context: Context, scopes: int) -> None:
        self.context = context
        self.scopes = scopes
        self.wrong = [group for group in groups if group.breach]
        self.right = [group for group in groups if not group.breach and not group.owner]
        self.right_by_owner: Counter[int] = Counter()
        for group in groups:
            self.right_by_owner[group.owner] += 0 if group.breach else group.count

    def by_cause(self) -> dict[str, list[Alike]]:
        """Takes out the matchings of each cause that is attested, and returns them by its description."""
        found = {}
        for propose in (self._causes, self._kinds):
            # A matching that fits two causes goes to the one that is less likely to fit by chance.
            for cause in sorted(self._attested(propose), key=lambda cause: cause.chance):
                members = [group for group in self.wrong if cause.explains(group)]
                self.wrong = [group for group in self.wrong if not cause.explains(group)]
                found[self._described(cause, members)] = members
        return found

    def by_place(self, instructions: int, wrong: Counter[int], right_elsewhere: int) -> dict[str, list[Alike]]:
        """Takes out the findings of one rule that gather in one symbol, or in a short span of the day."""
        found = {}
        self.wrong = [group for group in self.wrong if group.is_finding]
        judged = _tally(self.right, lambda group: group.symbol) + wrong  # a fault could have shown in any of them
        for breach in sorted({group.breach for group in self.wrong}):
            own = [group for group in self.wrong if group.breach == breach]
            total, plural = _findings(own), _plural(breach)
            span = (
                max(group.last_position for group in own) - min(group.first_position for group in own) + 1
            ) / instructions
            symbol, hits = _tally(own, lambda group: group.symbol).most_common(1)[0]
            chance = judged[symbol] / (judged.total() + right_elsewhere)
            if span <= SHORT and total > LEAST + 1 and (total - 2) * -log(span) > SURPRISE + log(total):
                found[f"{plural}, all in one part of the day"] = own
            elif _surprise(hits, total, chance, ODDS) > SURPRISE + log(len(self.context.symbols.names) or 1):
                name = self.context.symbol_name(symbol)
                found[f"{plural}, far more often in {name} than elsewhere"] = [
                    each for each in own if each.symbol == symbol
                ]
        return found

    def _causes(self, left: Sequence[Alike]) -> Iterator[Cause]:
        is_out_of_turn = _breaks(Breach.PRICE_TIME_PRIORITY)
        for trait, description in (
            (Trait.INCREASED, "An order kept its place after it was increased"),
            (Trait.UPDATED, "An order kept its place after it was updated"),
        ):
            yield Cause(description, _has(trait), is_out_of_turn, self._share(_has(trait), RARE))
        yield Cause("The newest order at a price traded first", _has(Trait.NEWEST), is_out_of_turn, self._newest(left))
        yield Cause("Orders traded by time alone, and not by the allocation", _has(Trait.OLDEST), is_out_of_turn, RARE)
        owners = max(2, len(self.right_by_owner) - 1)
        for owner, _ in _tally((group for group in left if group.owner), lambda group: group.owner).most_common(5):
            description = f"Orders of {self.context.owner_name(owner)} traded ahead of their turn"
            chance = (self.right_by_owner[owner] + 2 / owners) / (self.right_by_owner[0] + 2)
            yield Cause(description, _is_of(owner), is_out_of_turn, chance, rivals=owners)
        # No right matching has these, so their chances are those among scattered faults of all kinds.
        yield Cause("Cancelled orders traded", _has(Trait.CANCELLED), _is_any, 0.1, odds=4)
        yield Cause("Expired orders traded", _has(Trait.EXPIRED), _is_any, 0.1, odds=4)
        limit = "orders traded at their own limit"
        at_limit = Cause(f"Incoming {limit}", _has(Trait.AT_LIMIT), _breaks(Breach.TRADE_PRICE), 0.2, odds=2 * ODDS)
        yield at_limit._replace(with_kind="{kind} " + limit)

    def _kinds(self, left: Sequence[Alike]) -> Iterator[Cause]:
        """Yields causes that say only which kind of incoming order a rule is broken for."""
        for breach, kind in sorted({(group.breach, _kind(group)) for group in left if _kind(group)}):
            description = f"{_plural(breach)} of incoming {kind} orders"
            chance = max(2 * RARE, self._share(_is_kind(kind), RARE))  # some kinds, such as post-only, never trade
            yield Cause(description, _is_kind(kind), _breaks(breach), chance, rivals=10, with_kind="{description}")

    def _newest(self, left: Sequence[Alike]) -> float:
        """Returns the chance that a favoured order is the newest at its price.

        It is high in thin books. But if the oldest hardly ever came first meanwhile, that is no explanation.
        """
        newest = [group for group in left if group.traits & Trait.NEWEST]
        firsts: dict[int, int] = {}
        lasts: Counter[int] = Counter()
        for group in newest:
            firsts[group.symbol] = min(firsts.get(group.symbol, group.first_choices), group.first_choices)
            lasts[group.symbol] = max(lasts[group.symbol], group.last_choices)
        chance = self._share(_has(Trait.NEWEST), 0.5)
        return min(chance, 2 * RARE) if 2 * (lasts.total() - sum(firsts.values())) <= _findings(newest) else chance

    def _share(self, test: Test, usual: float) -> float:
        """Returns the share of right matchings that pass the test, which leans to `usual` while they are few."""
        return (sum(group.count for group in self.right if test(group)) + 2 * usual) / (self.right_by_owner[0] + 2)

    def _surprise(self, cause: Cause, left: Sequence[Alike]) -> float:
        """Returns by how much the evidence for a cause passes what is asked."""
        family = [group for group in left if cause.family(group)]
        found = _surprise(_findings(filter(cause.fits, family)), _findings(family), cause.chance, cause.odds)
        return found - SURPRISE - log(cause.rivals * self.scopes)

    def _attested(self, propose: Callable[[Sequence[Alike]], Iterable[Cause]]) -> Iterator[Cause]:
        left = [group for group in self.wrong if group.is_finding]
        while attested := [(found, cause) for cause in propose(left) if (found := self._surprise(cause, left)) > 0]:
            _, best = max(attested, key=lambda each: each[0])
            left = [group for group in left if not best.explains(group)]
            yield best

    def _described(self, cause: Cause, members: Sequence[Alike]) -> str:
        for kind, hits in _tally((group for group in members if group.is_finding), _kind).most_common(1):
            total = _findings(members)
            if (
                kind
                and hits >= 0.9 * total
                and _surprise(hits, total, self._share(_is_kind(kind), RARE), ODDS) > SURPRISE
            ):
                text = cause.with_kind.format(description=cause.description, kind=kind)
                return text[0].upper() + text[1:]
        return cause.description


def _surprise(hits: int, total: int, chance: float, odds: float) -> float:
    """Returns minus the logarithm of a bound on the chance of so many hits. It is 0 unless they are far too many."""
    if hits < LEAST or chance >= 1 or hits * (1 - chance) < odds * chance * (total - hits) or hits <= chance * total:
        return 0
    misses = total - hits
    return hits * log(hits / total / chance) + (misses * log(misses / total / (1 - chance)) if misses else 0)


def _pattern(description: str, members: Sequence[Alike], context: Context) -> Pattern:
    names = {context.symbol_name(group.symbol) for group in members}
    timed = [group for group in members if NONE not in (group.first_time, group.last_time)]
    first = min(((group.first_time, group.first_fraction) for group in timed), default=(NONE, 0))
    last = max(((group.last_time, group.last_fraction) for group in timed), default=(NONE, 0))
    count = sum(group.count for group in members)
    return Pattern(
        description, count, tuple(sorted(filter(None, names))), context.iso_time(*first), context.iso_time(*last)
    )


def _findings(groups: Iterable[Alike]) -> int:
    return sum(group.count for group in groups if group.is_finding)


def _tally(groups: Iterable[Alike], key: Callable[[Alike], K]) -> Counter[K]:
    counts: Counter[K] = Counter()
    for group in groups:
        counts[key(group)] += group.count
    return counts


def _kind(group: Alike) -> str:
    """Returns the incoming order's type and time in force in words, which are none for a plain limit order."""
    force = words.name("time_in_force", group.time_in_force) if group.time_in_force else ""
    force = force.upper() if TimeInForce.is_immediate(group.time_in_force) else force
    return " ".join(filter(None, (words.name("type", group.type) if group.type else "", force))).replace("_", "-")


def _plural(breach: int) -> str:
    """Returns what breaches of this rule are called, such as "Trades out of turn"."""
    name = RULES[rule_of(breach)]
    noun = next(word for word in name.split() if word in ("trade", "price", "uncross", "id"))
    return name.replace(noun, noun + ("es" if noun.endswith("s") else "s")).capitalize()


def _is_any(_: Alike) -> bool:
    return True


def _has(trait: int) -> Test:
    return lambda group: group.traits & trait


def _breaks(breach: int) -> Test:
    return lambda group: group.breach == breach


def _is_of(owner: int) -> Test:
    return lambda group: group.owner == owner


def _is_kind(kind: str) -> Test:
    return lambda group: _kind(group) == kind
