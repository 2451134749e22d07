"""Three engines that match Buy, Sell and Delete, behind the interface in `interface.py`."""

from __future__ import annotations

from collections.abc import Callable

from cda_check.exchange.engines.interface import Engine
from cda_check.model.errors import CheckError
from cda_check.native.loop import COMPILED

NAMES = ("native", "tree", "list")
DEFAULT = "native" if COMPILED else "tree"


def named(name: str) -> Callable[[], Engine]:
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
