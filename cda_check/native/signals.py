"""Turns the signals that end a command into exceptions, so that it unwinds and leaves no file or child behind."""

import math
import signal
import threading
import time
from collections.abc import Iterator
from contextlib import contextmanager
from types import FrameType

# A closed terminal sends SIGHUP twice, and people press Ctrl-C twice. The second must not stop the tidying up.
GRACE_SECONDS = 3
_held: list[list[int]] = []  # for each `held` block that is open, the signals that came in it
_deaf_until = -math.inf


def unwind_on_signals() -> None:
    """Makes Ctrl-C raise `KeyboardInterrupt`, and SIGTERM and SIGHUP `SystemExit`. An ignored signal stays ignored."""
    for name in ("SIGINT", "SIGTERM", "SIGHUP"):
        if (number := getattr(signal, name, None)) and signal.getsignal(number) != signal.SIG_IGN:
            signal.signal(number, _unwind)


@contextmanager
def held() -> Iterator[None]:
    """Puts off that unwinding until the block ends, for a step that must not be left half done."""
    if threading.current_thread() is not threading.main_thread():  # no other is ever interrupted
        yield
        return
    _held.append([])
    try:
        yield
    finally:
        for number in _held.pop():
            _unwind(number, None)


def _unwind(number: int, frame: FrameType | None) -> None:
    global _deaf_until
    if _held:
        _held[-1].append(number)
    elif time.monotonic() >= _deaf_until:
        _deaf_until = time.monotonic() + GRACE_SECONDS
        raise KeyboardInterrupt if number == signal.SIGINT else SystemExit(128 + number)
