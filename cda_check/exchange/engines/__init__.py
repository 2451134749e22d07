"""Three engines that match Buy, Sell and Delete, behind the interface in `interface.py`.

An engine knows only plain limit orders, by number, and all three make the same trades. `lists.py` is the paper's
algorithm on sorted lists, and `tree.py` is its efficient version. `native.py` is the fast one, which keeps its prices
in the ladders of `ladder.py` and is the default when compiled. The market calls each through a `Port` (`port.py`), the
form of the interface that needs no GIL. `scripts/prove` checks `native.py`, `ladder.py` and `port.py`.

Start with `interface.py`, and then read `lists.py`.
"""

from __future__ import annotations

from collections.abc import Callable

from cda_check.exchange.engines.interface import Engine
from cda_check.model.errors import CheckError
from cda_check.native.loop import COMPILED

NAMES = ("native", "tree", "list")
DEFAULT = "native" if COMPILED else "tree"


def named(name: str) -> Callable[[], Engine]:
    """Returns the class of the engine with this name, which it imports only then."""
    if name == "native":
        if not COMPILED:
            raise CheckError("the native engine was not compiled; reinstall with a C compiler, or use --engine tree")
        from cda_check.exchange.engines.native import NativeEngine

        return NativeEngine
    if name == "tree":
        from cda_check.exchange.engines.tree import TreeEngine

        return TreeEngine
    if name == "list":
        from cda_check.exchange.engines.lists import ListEngine

        return ListEngine
    raise CheckError(f"engine is {name!r}; expected one of {', '.join(NAMES)}")
