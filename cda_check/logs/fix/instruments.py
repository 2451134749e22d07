"""Decides which orders share a book. An instrument is its whole identification, of which a message may give a part."""

import re
from collections import defaultdict
from collections.abc import Iterable, Mapping

Identification = tuple[tuple[int, bytes], ...]  # tags and their values

SYMBOL, SECURITY_ID, ID_SOURCE, PUT_OR_CALL, STRIKE, CFI_CODE = 55, 48, 22, 201, 202, 461
_MATURITY = (200, 541, 205)
_SERIES = (65, PUT_OR_CALL, STRIKE, 206)  # with one of these, a symbol is another instrument than without
_DISTINCTIVE = (SYMBOL, SECURITY_ID, *_MATURITY, *_SERIES, 167, 223, 207, 15, 1301, 1300)
TAGS = (*_DISTINCTIVE, ID_SOURCE, CFI_CODE, 460, 1151)  # the last few only describe it, for mass cancels
_NO_SYMBOL = (b"[N/A]", b"N/A")


def identification(cells: Mapping[int, bytes]) -> Identification:
    """Returns what these values of `TAGS` say, in a standard form."""
    found = {tag: cell.strip() for tag, cell in cells.items() if cell.strip()}
    if found.get(SYMBOL, b"").upper() in _NO_SYMBOL:
        del found[SYMBOL]
    for tag in found.keys() & {STRIKE, 223}:
        found[tag] = re.sub(rb"(\.\d*?)0*$", rb"\1", found[tag]).rstrip(b".")
    if right := {b"OP": b"0", b"OC": b"1"}.get(found.get(CFI_CODE, b"")[:2]):  # FIX 4.3 has no PutOrCall
        found.setdefault(PUT_OR_CALL, right)
    if found.get(STRIKE) == b"0":  # filler, on what is no option
        del found[STRIKE]
    return tuple(sorted(found.items()))


def differ(one: Mapping[int, bytes], other: Mapping[int, bytes]) -> bool:
    """Returns whether a tag that both give tells them apart. Ids from different sources cannot be compared."""
    for tag in one.keys() & other.keys() & set(_DISTINCTIVE):
        size = min(len(one[tag]), len(other[tag])) if tag == 200 else None  # a month may come with its day
        if one[tag][:size] != other[tag][:size] and (tag != SECURITY_ID or _share_a_source(one, other)):
            return True
    return False


def in_full(given: Identification) -> bytes:
    """Returns an identification as text, with every tag that could set it apart."""
    return _spelled(dict(given), set(_DISTINCTIVE))


def _share_a_source(one: Mapping[int, bytes], other: Mapping[int, bytes]) -> bool:
    return ID_SOURCE not in one or ID_SOURCE not in other or one[ID_SOURCE] == other[ID_SOURCE]


def _mature_apart(one: Mapping[int, bytes], other: Mapping[int, bytes]) -> bool:
    """Returns whether two maturities name different months or days, whichever tags give them.

    That proves less than `differ` does, since a contract may mature before the month that it is named for.
    """
    if 541 in one and 541 in other:
        return False
    first, second = _maturity(one), _maturity(other)
    return not (first.startswith(second) or second.startswith(first))


def _maturity(tags: Mapping[int, bytes]) -> bytes:
    month = tags.get(200, b"")
    return month + tags[205].zfill(2) if len(month) == 6 and 205 in tags else month or tags.get(541, b"")


def _fullest_first(given: Identification) -> tuple[int, int, int, Identification]:
    tags = dict(given)
    return -len(tags.keys() & {SYMBOL, SECURITY_ID}), -len(tags), -len(tags.get(200, b"")), given


class Catalogue:
    """The instruments of a log, each with all that its orders say of it."""

    def __init__(self, entered: Iterable[Identification]) -> None:
        """Gathers the orders' identifications into books, the fullest first."""
        self.books: list[dict[int, bytes]] = []
        self.book_of: dict[Identification, int] = {}
        self.doubtful: list[Identification] = []  # which book these belong to is a guess
        self._by_id: defaultdict[bytes, set[int]] = defaultdict(set)
        self._ids: defaultdict[int, dict[bytes, bytes]] = defaultdict(dict)  # by book, its SecurityID under each source
        # By symbol and series, and then by the source of the SecurityID, or None if there is no id.
        self._by_series: defaultdict[tuple[bytes | None, ...], defaultdict[bytes | None, set[int]]]
        self._by_series = defaultdict(lambda: defaultdict(set))
        for each in sorted(set(entered), key=_fullest_first):
            self._enter(each)
        self._names = self._named()

    def fitting(self, given: Identification) -> list[int]:
        """Returns the books that an identification could mean."""
        if given in self.book_of and given not in self.doubtful:
            return [self.book_of[given]]
        tags = dict(given)
        return [book for book in self._candidates(tags) if not self._seems_another(tags, book)]

    def _candidates(self, tags: Mapping[int, bytes]) -> list[int]:
        """Returns the books that have this SecurityID, or else this Symbol, and that no tag tells from it."""
        found = {book for book in self._by_id.get(tags.get(SECURITY_ID, b""), ()) if self._has_id(tags, book)}
        if SYMBOL in tags and not found:
            for source, books in self._by_series[_series(tags)].items():
                if source is None or source != _source(tags):  # under one source, only the same id can fit
                    found |= books
        return sorted(book for book in found if not differ(tags, self.books[book]))

    def _has_id(self, tags: Mapping[int, bytes], book: int) -> bool:
        """Returns whether the book has this SecurityID. Under another source, the same text is another id."""
        source = _source(tags)
        ids = self._ids[book].items()
        return any(each == tags.get(SECURITY_ID) and (known == source or b"" in (known, source)) for known, each in ids)

    def _seems_another(self, tags: Mapping[int, bytes], book: int) -> bool:
        """Returns whether a candidate has another maturity, or has taken in another id from the same source."""
        if self._has_id(tags, book):
            return False
        return _source(tags) in self._ids[book] or _mature_apart(tags, self.books[book])

    def tags(self, given: Identification) -> Mapping[int, bytes]:
        """Returns all that is known of the instrument."""
        return self.books[self.book_of[given]] if given in self.book_of else dict(given)

    def name(self, given: Identification) -> bytes:
        """Returns the instrument's symbol in reports: its Symbol or SecurityID, and what sets it apart from others."""
        books = [self.book_of[given]] if given in self.book_of else self.fitting(given)
        if len(books) == 1:
            return self._names[books[0]]
        return in_full(given)

    def _enter(self, given: Identification) -> None:
        books, tags = self.fitting(given), dict(given)
        candidates = self._candidates(tags)
        if len(books) == 1:
            book = books[0]
            known = self.books[book]
            omits_maturity = tags.keys().isdisjoint(_MATURITY) != known.keys().isdisjoint(_MATURITY)
            is_guess = not self._has_id(tags, book) and (omits_maturity or len(candidates) > 1)
            self.books[book] = tags | known
            if len(tags.get(200, b"")) > len(known.get(200, b"")):  # the day, too
                self.books[book][200] = tags[200]
        else:
            book, is_guess = len(self.books), bool(candidates)
            self.books.append(tags)
        self.doubtful += [given] * is_guess
        self.book_of[given] = book
        if SECURITY_ID in tags:
            self._by_id[tags[SECURITY_ID]].add(book)
            self._ids[book].setdefault(tags.get(ID_SOURCE, b""), tags[SECURITY_ID])
        self._by_series[_series(self.books[book])][_source(self.books[book])].add(book)

    def _named(self) -> list[bytes]:
        namesakes = defaultdict(list)
        for tags in self.books:
            namesakes[_spelled(tags, set())].append(tags)
        telling = {
            name: {tag for tag in (*_DISTINCTIVE, ID_SOURCE) if len({tags.get(tag) for tags in alike}) > 1}
            for name, alike in namesakes.items()
        }
        return [_spelled(tags, telling[_spelled(tags, set())]) for tags in self.books]


def _series(tags: Mapping[int, bytes]) -> tuple[bytes | None, ...]:
    return tuple(map(tags.get, (SYMBOL, *_SERIES)))


def _source(tags: Mapping[int, bytes]) -> bytes | None:
    return tags.get(ID_SOURCE, b"") if SECURITY_ID in tags else None


def _spelled(tags: Mapping[int, bytes], telling: set[int]) -> bytes:
    first = SYMBOL if SYMBOL in tags else SECURITY_ID
    rest = [b"%d=%b" % (tag, tags[tag]) for tag in sorted(telling & tags.keys() - {first})]
    return b" ".join([tags.get(first, b""), *rest]).strip()
