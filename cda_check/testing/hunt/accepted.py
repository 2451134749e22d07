"""Reads the failures that an earlier hunt has saved, for --accept."""

import re
from collections.abc import Collection, Iterable, Sequence
from pathlib import Path
from typing import NamedTuple

from cda_check.model import CheckError, Rules, Settings, flag
from cda_check.testing import features, rows
from cda_check.testing.hunt.trial import RULES
from cda_check.testing.rows import OrderLog

ORDERS, ALL_LOGS, SCRIPT = "orders.csv", "logs.txt", "repeat.sh"


class Saved(NamedTuple):
    """A saved failure."""

    folder: str
    log: OrderLog
    earlier: Sequence[OrderLog]
    rules: Rules  # the engine's habits then


def logs_in(text: str) -> list[str]:
    """Splits text into the logs that empty lines set apart."""
    return [log + "\n" for log in re.split(r"(?:\r?\n){2,}", text.strip("\r\n"))]


def load(places: Iterable[str], named: Collection[str], settings: Settings, keeps_alive: bool) -> list[Saved]:
    """Returns the failures in these folders and just below them, apart from those that this hunt could not meet."""
    found = []
    for place in map(Path, places):
        if not place.is_dir():
            raise CheckError(f"--accept {place} is not a folder; give one that --out wrote, or one failure's")
        for path in sorted([*place.glob(ORDERS), *place.glob(f"*/{ORDERS}")]):
            saved = _read(path.parent, settings)
            needs = features.used_by(row for log in (saved.log, *saved.earlier) for row in log)
            found += [saved] * (needs <= set(named) and (keeps_alive or not saved.earlier))
    return found


def _read(folder: Path, settings: Settings) -> Saved:
    path = folder / (ALL_LOGS if (folder / ALL_LOGS).exists() else ORDERS)
    try:
        *earlier, log = (rows.from_csv(text)[0] for text in logs_in(path.read_text()))
        script = (folder / SCRIPT).read_text(errors="replace") if (folder / SCRIPT).exists() else ""
    except OSError as error:
        raise CheckError(f"{error.filename} cannot be read: {error.strerror}") from error
    except ValueError:
        raise CheckError(f"{path} is not a log as cda-test saves it; take its folder out of --accept") from None
    flags = script.partition(" -- ")[0]
    habits = {name: value for name in RULES for value in re.findall(rf" {flag(name)} ([\w,=.-]+) ", flags)}
    learned = {name: value for name, value in habits.items() if name not in settings.profile.rules}
    return Saved(str(folder), log, tuple(earlier), settings.rules.but(learned))
