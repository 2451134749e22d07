"""Runs someone's engine on one order log: with no shell, within limits, and leaving no process behind."""

import os
import re
import signal
import subprocess
import time
from collections.abc import Sequence
from contextlib import ExitStack, suppress
from pathlib import Path
from typing import IO, NamedTuple
from uuid import uuid4

from cda_check.model import CheckError, shown
from cda_check.native import signals
from cda_check.sources import scratch

MAX_OUTPUT = 8 << 20  # bytes, of the trades and of each stream
KEPT = 64 << 10  # of output that is too long, and of the end of standard error
MARK = "CDA_TEST_RUN"  # in the environment of the engine, and so of whatever it starts

CRASH, HANG, FLOOD = "crash", "hang", "endless-output"
FLOODED = f"wrote more than {MAX_OUTPUT >> 20} MiB, and was stopped"
_REJECTION = re.compile(rb"^rejected,(\d{1,18})(?:,.*)?\r?$\n?", re.M)


Stream = int | IO[bytes]


class EngineRun(NamedTuple):
    """What came of running the engine once. Its trouble is CRASH, HANG, FLOOD or None."""

    trouble: str | None
    remark: str  # what the engine did, if there is trouble
    trades: bytes
    errors: str
    seconds: float
    rejected: frozenset[int] = frozenset()  # the ids of the new orders that it says that it turned away


def finished(trouble: str | None, remark: str, output: bytes, errors: str, seconds: float) -> EngineRun:
    """Returns a run, with the lines that reject orders taken out of its trades."""
    rejected = frozenset(map(int, _REJECTION.findall(output)))
    return EngineRun(trouble, remark, _REJECTION.sub(b"", output) if rejected else output, errors, seconds, rejected)


class EngineCommand:
    """The command that runs the engine, with its files in a scratch folder."""

    def __init__(self, words: Sequence[str], folder: Path) -> None:
        self.orders, self.trades = folder / "orders.csv", folder / "trades.csv"
        self.streams = folder / "stdout", folder / "stderr"
        self.probe = folder / "probe"
        self.takes_path, self.gives_path = (any(name in word for word in words) for name in ("{orders}", "{trades}"))
        self.words = [
            word.replace("{orders}", str(self.orders)).replace("{trades}", str(self.trades)) for word in words
        ]
        self.mark = uuid4().hex
        self.keeps_alive = False

    def run(self, orders: bytes, limit: float) -> EngineRun:
        """Runs the engine for at most `limit` seconds."""
        with scratch.writing("the engine's logs"):
            self.orders.write_bytes(orders)
        self.trades.unlink(missing_ok=True)
        start = time.monotonic()
        with ExitStack() as cleanup:
            with signals.held():  # or a signal could come between starting the engine and noting that it has to end
                process = self._start()
                cleanup.callback(self._end, process)
            trouble, remark = self._watch(process, limit)
            seconds = time.monotonic() - start
        source = self.trades if self.gives_path else self.streams[0]
        trades = _read(source, 0, KEPT if trouble == FLOOD else MAX_OUTPUT)
        with scratch.writing("the engine's logs"):
            if trouble != FLOOD:  # an engine that had no room to write is not at fault
                self.probe.write_bytes(b"room")
                self.probe.unlink()
        return finished(trouble, remark, trades, self._errors(), seconds)

    def restart(self) -> None:
        """Makes sure that the next log goes to a fresh process, as here each does."""

    def _errors(self, start: int = 0) -> str:
        """Returns the end of standard error, from this byte on."""
        return _read(self.streams[1], max(start, size_of(self.streams[1]) - KEPT), KEPT).decode(errors="replace")

    @signals.held()
    def close(self) -> None:
        _end_marked(self.mark, 0)

    def _start(self) -> subprocess.Popen[bytes]:
        with ExitStack() as files:
            with scratch.writing("the engine's logs"):
                out, errors = (files.enter_context(path.open("wb")) for path in self.streams)
            given = subprocess.DEVNULL if self.takes_path else files.enter_context(self.orders.open("rb"))
            return self._spawn(given, out, errors)

    def _spawn(self, given: Stream, out: Stream, errors: Stream) -> subprocess.Popen[bytes]:
        environment = os.environ | {MARK: self.mark}
        try:
            return subprocess.Popen(
                self.words, stdin=given, stdout=out, stderr=errors, env=environment, start_new_session=True
            )
        except OSError as error:
            advice = "It is run with no shell: give a program, and its arguments as separate words"
            raise CheckError(f"{shown(self.words[0])} cannot be run: {error.strerror}. {advice}") from error

    def _watch(self, process: subprocess.Popen[bytes], limit: float) -> tuple[str | None, str]:
        deadline = time.monotonic() + limit
        while True:
            with suppress(subprocess.TimeoutExpired):
                process.wait(0.004)
            if max(map(size_of, (self.trades, *self.streams))) > MAX_OUTPUT:
                return FLOOD, FLOODED
            if code := process.returncode:
                return CRASH, ending(code)
            if code == 0:
                return None, ""
            if time.monotonic() > deadline:
                return HANG, f"had not ended after {limit:g} s, and was stopped"

    @signals.held()
    def _end(self, process: subprocess.Popen[bytes]) -> None:
        if hasattr(os, "killpg"):
            with suppress(OSError):
                os.killpg(process.pid, signal.SIGKILL)
        process.kill()
        process.wait()
        _end_marked(self.mark, process.pid)


def _end_marked(mark: str, after: int) -> None:
    """Kills each process with an id above `after` that has the mark in its environment.

    A process that has left the engine's group still has the mark. Only Linux shows it.
    """
    wanted, is_clear = f"{MARK}={mark}".encode(), not os.path.isdir("/proc/self")
    while not is_clear:
        is_clear = True
        for number in [int(name) for name in os.listdir("/proc") if name.isdecimal() and int(name) > after]:
            with suppress(OSError):
                if wanted in Path(f"/proc/{number}/environ").read_bytes().split(b"\0"):
                    os.kill(number, signal.SIGKILL)
                    is_clear = False


def ending(code: int) -> str:
    """Says how a process with this return code has ended."""
    if code >= 0:
        return f"exited with code {code}"
    return f"was killed by {signal.Signals(-code).name if -code in set(signal.Signals) else f'signal {-code}'}"


def size_of(path: Path) -> int:
    return path.stat().st_size if path.is_file() else 0


def _read(path: Path, start: int, most: int) -> bytes:
    """Returns up to `most` bytes of a file, or none if it is missing: an engine that made no file made no trades."""
    if not path.is_file():
        return b""
    with path.open("rb") as file:
        file.seek(start)
        return file.read(most)
