"""Runs --follow for the cda-check command, and prints what is found meanwhile."""

import os
import signal
from collections.abc import Iterator, Sequence
from contextlib import ExitStack, contextmanager

from cda_check.cli import say
from cda_check.follow.follower import Follower
from cda_check.model import CheckError, Finding, Settings, counted
from cda_check.model.report import LogNames
from cda_check.native import signals
from cda_check.report import text
from cda_check.sources.following import follow_all


class Printer:
    """Prints each finding as it comes, unless standard output is to hold a report."""

    def __init__(self, has_text: bool) -> None:
        self.has_text = has_text

    def findings(self, names: LogNames, findings: Sequence[Finding], more: int) -> None:
        lines = [line for finding in findings for line in (*text.finding_lines(names, finding), text.Line())]
        if more:
            lines += [
                text.Line([(f"And {counted(more, 'more finding')}, past --max-findings", "bold red")]),
                text.Line(),
            ]
        if self.has_text:
            text.show(lines)
        else:
            for line in lines:
                say(line.plain())

    def note(self, text: str) -> None:
        say(f"note: {text}")


@contextmanager
def _until_stopped() -> Iterator[None]:
    """Lets Ctrl-C or SIGTERM end the block, and not the command."""
    try:
        yield
    except KeyboardInterrupt:
        if os.isatty(2):
            say("")  # after the terminal's ^C
    except SystemExit as ending:
        if ending.code != 128 + signal.SIGTERM:
            raise


def follow(paths: Sequence[str], settings: Settings, has_text: bool, cleanup: ExitStack) -> Follower:
    """Follows the logs until told to stop. The follower's copies of them last until `cleanup` ends."""
    book = settings.opening_book
    if book is not None and (
        book == "-" or (os.path.exists(book) and not (os.path.isfile(book) or os.path.isdir(book)))
    ):
        raise CheckError("--follow reads the opening book more than once, so give it as a file and not as a pipe")
    printer = Printer(has_text)
    with _until_stopped():
        with signals.held():  # there must be a copy to give a verdict on
            follower = Follower(follow_all(paths, cleanup, printer.note), settings, printer)
        if os.isatty(2):
            say("Following; press Ctrl-C for the verdict so far")
        follower.run()
    follower.stop()
    return follower
