"""Runs someone's engine on many order logs in one process. An empty line ends each log, and each answer."""

import os
import re
import selectors
import subprocess
import time
from collections.abc import Sequence
from contextlib import ExitStack, suppress
from pathlib import Path

from cda_check.model import CheckError
from cda_check.native import signals
from cda_check.sources import scratch
from cda_check.testing.hunt import command
from cda_check.testing.hunt.command import CRASH, FLOOD, HANG, MAX_OUTPUT, EngineCommand, EngineRun

_EMPTY_LINE = re.compile(rb"^\r?\n", re.M)
GLANCE = 0.05  # seconds between looks at standard error and at the process
UNANSWERED = "had not answered with an empty line after {limit:g} s, and was stopped; it may not flush its output"


class KeptEngine(EngineCommand):
    """Starts the engine when there is a log for it, and again after any trouble."""

    def __init__(self, words: Sequence[str], folder: Path) -> None:
        super().__init__(words, folder)
        if self.takes_path or self.gives_path:
            raise CheckError("--keep-alive uses standard input and output; leave out {orders} and {trades}")
        if os.name == "nt":
            raise CheckError("--keep-alive needs pipes that can be polled, which Windows lacks; leave it out")
        self.keeps_alive = True
        self.process: subprocess.Popen[bytes] | None = None
        self.cleanup = ExitStack()
        self.output = bytearray()  # that no answer has taken yet

    def run(self, orders: bytes, limit: float) -> EngineRun:
        """Sends one log, and waits at most `limit` seconds for its answer."""
        start = time.monotonic()
        process = self.process or self._begin()
        said = command.size_of(self.streams[1])
        trouble, remark = self._converse(process, memoryview(orders + b"\n"), limit, said)
        end = None if trouble else _EMPTY_LINE.search(self.output)
        answer = bytes(self.output[: end.start() if end else command.KEPT])
        del self.output[: end.end() if end else None]
        if trouble or said > MAX_OUTPUT:
            self.restart()
        return command.finished(trouble, remark, answer, self._errors(said), time.monotonic() - start)

    def restart(self) -> None:
        self.cleanup.close()
        self.process, self.output = None, bytearray()

    def close(self) -> None:
        self.restart()
        super().close()

    def _begin(self) -> subprocess.Popen[bytes]:
        with scratch.writing("the engine's logs"):
            errors = self.cleanup.enter_context(self.streams[1].open("wb"))
        with signals.held():  # or a signal could come between starting the engine and noting that it has to end
            self.process = self.cleanup.enter_context(self._spawn(subprocess.PIPE, subprocess.PIPE, errors))
            self.cleanup.callback(self._end, self.process)
        return self.process

    def _converse(
        self, process: subprocess.Popen[bytes], unsent: memoryview, limit: float, said: int
    ) -> tuple[str | None, str]:
        """Writes and reads in turns, since either pipe may fill. Returns the trouble, if any, and a remark on it."""
        assert process.stdin and process.stdout
        given, out, deadline = process.stdin.fileno(), process.stdout.fileno(), time.monotonic() + limit
        os.set_blocking(given, False)
        with selectors.DefaultSelector() as pipes:
            pipes.register(given, selectors.EVENT_WRITE)
            pipes.register(out, selectors.EVENT_READ)
            searched = 0
            while unsent or not _EMPTY_LINE.search(self.output, searched):
                searched = 0 if unsent else max(0, len(self.output) - 1)
                if time.monotonic() > deadline:
                    return HANG, UNANSWERED.format(limit=limit)
                if max(len(self.output), command.size_of(self.streams[1]) - said) > MAX_OUTPUT:
                    return FLOOD, command.FLOODED
                ready = [key.fd for key, _ in pipes.select(GLANCE)]
                if given in ready and not (unsent := _after_writing(given, unsent)):
                    pipes.unregister(given)
                if (out in ready and not self._has_read(out)) or (not ready and process.poll() is not None):
                    return CRASH, _without_answer(process)
        return None, ""

    def _has_read(self, out: int) -> bool:
        data = os.read(out, 1 << 16)
        self.output += data
        return bool(data)


def _after_writing(pipe: int, unsent: memoryview) -> memoryview:
    try:
        return unsent[os.write(pipe, unsent) :]
    except BlockingIOError:
        return unsent
    except BrokenPipeError:  # its output will show that it has ended
        return unsent[:0]


def _without_answer(process: subprocess.Popen[bytes]) -> str:
    with suppress(subprocess.TimeoutExpired):
        return f"{command.ending(process.wait(1))} before it had answered with an empty line"
    return "closed its output before it had answered with an empty line"
