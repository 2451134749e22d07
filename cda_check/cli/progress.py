"""A progress bar on standard error, once a run has proved long."""

from __future__ import annotations

import sys
import time
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from rich.progress import Progress

DELAY = 0.5  # seconds


class Bar:
    """A progress bar that appears only in a terminal, and only after `DELAY`."""

    def __init__(self, is_wanted: bool) -> None:
        self.is_wanted = is_wanted and sys.stderr is not None and sys.stderr.isatty()
        self.next_draw = time.monotonic() + DELAY
        self.display: Progress | None = None

    def show(self, stage: str, done: float) -> None:
        """Draws the stage and the share of it that is done, at most ten times a second."""
        if self.is_wanted and time.monotonic() > self.next_draw:
            self.next_draw = time.monotonic() + 0.1
            display = self.display or self._start()
            display.update(display.task_ids[0], description=stage, completed=done, refresh=True)

    def close(self) -> None:
        if self.display:
            self.display.stop()

    def _start(self) -> Progress:
        from rich.console import Console
        from rich.progress import Progress

        self.display = Progress(console=Console(stderr=True), transient=True, auto_refresh=False, redirect_stdout=False)
        self.display.add_task("", total=1)
        self.display.start()
        return self.display
