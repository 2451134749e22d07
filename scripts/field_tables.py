"""Rewrites the tables of columns in docs/formats.md from the table of fields. A test fails while they are stale."""

from __future__ import annotations

import re
from pathlib import Path

from cda_check.model.fields import FIELDS, Field

PAGE = Path(__file__).parents[1] / "docs" / "formats.md"
EXAMPLES = 3  # of a field's other names


def rewritten(page: str) -> str:
    """Returns the page with a fresh table after each `<!-- fields: KIND -->`."""
    return re.sub(r"(<!-- fields: (\w+) -->\n)(\|.*\n)*", lambda found: found[1] + _table(found[2]), page)


def _table(kind: str) -> str:
    fields = sorted(FIELDS[kind].values(), key=lambda field: not field.is_required)
    return "| Column | Some other names | Meaning | FIX |\n|---|---|---|---|\n" + "".join(map(_row, fields))


def _row(field: Field) -> str:
    name = f"**`{field.name}`**" if field.is_required else f"`{field.name}`"
    others = [other for other in field.names.replace("|", " ").split() if other != field.name][:EXAMPLES]
    words = [spellings.split()[0] for spellings in (field.words or {}).values()]
    meaning = field.about + f": {_listed(words)}" * bool(words)
    return f"| {name} | {_listed(others)} | {meaning} | {field.tag} |\n"


def _listed(names: list[str]) -> str:
    return ", ".join(f"`{name}`" for name in names)


if __name__ == "__main__":
    PAGE.write_text(rewritten(PAGE.read_text()))
