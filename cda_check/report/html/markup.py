"""Builds HTML elements in which text stays text."""

from collections.abc import Iterable
from html import escape

from cda_check.model import visible


class Markup(str):
    """HTML that we made. Any other text is escaped."""


NOTHING = Markup()
MAX_UNBROKEN = 20  # characters. A longer text may wrap anywhere, so that no table is wider than the paper


def tag(name: str, *children: object, **attributes: object) -> Markup:
    """Returns an element, its text escaped.

    In an attribute's name, `_` is `-`, and a trailing one is dropped. An attribute that is None is left out.
    """
    pairs = "".join(
        f' {key.rstrip("_").replace("_", "-")}="{escape(visible(str(value)))}"'
        for key, value in attributes.items()
        if value is not None
    )
    inner = "".join(child if isinstance(child, Markup) else escape(visible(str(child))) for child in children)
    return Markup(f"<{name}{pairs}>{inner}</{name}>")


def section(title: str, *children: object) -> Markup:
    return tag("section", tag("h2", title), *children)


def note(*children: object) -> Markup:
    """Returns a paragraph in small print."""
    return tag("p", *children, class_="note")


def facts(pairs: Iterable[tuple[str, str]]) -> Markup:
    """Returns labelled texts as a list, or nothing if there are none."""
    items = [tag("div", tag("dt", label), tag("dd", text)) for label, text in pairs]
    return tag("dl", *items) if items else NOTHING


class TableColumns:
    """The columns of a table, each a title and the class of its cells."""

    def __init__(self, *columns: tuple[str, str]) -> None:
        self.columns = columns

    def head(self) -> Markup:
        return tag("thead", tag("tr", *(tag("th", title, class_=kind) for title, kind in self.columns)))

    def row(self, cells: Iterable[str], kind: str | None = None) -> Markup:
        pairs = zip(cells, self.columns, strict=True)
        return tag("tr", *(_cell(cell, column[1]) for cell, column in pairs), class_=kind)

    def table(self, rows: Iterable[Markup], kind: str | None = None, caption: str | None = None) -> Markup:
        """Returns the table, in a box that scrolls sideways on a screen that is too narrow for it."""
        title = tag("caption", caption) if caption else NOTHING
        return tag("div", tag("table", title, self.head(), tag("tbody", *rows), class_=kind), class_="scrolls")


def _cell(text: str, kind: str) -> Markup:
    is_long = len(visible(text)) > MAX_UNBROKEN and kind != "number"
    return tag("td", text, class_=kind + " long" * is_long)
