import json
import os
import sys
import tomllib
from dataclasses import dataclass
from pathlib import Path

import pytest
from hypothesis import HealthCheck, settings

from cda_check import cli
from cda_check.exchange import engines
from cda_check.model.caveat_kinds import CAVEAT_KINDS

settings.register_profile("seeded", derandomize=True, deadline=None, database=None, suppress_health_check=HealthCheck)
settings.load_profile("seeded")

ROOT = Path(__file__).parent.parent
EXAMPLES = ROOT / "examples"
ENGINES = [name for name in engines.NAMES if name != "native" or engines.DEFAULT == "native"]
CASES = tomllib.loads((ROOT / "tests" / "cases.toml").read_text())
TRADE_HEADER = "bid_id,ask_id,quantity,price"
posix = pytest.mark.skipif(os.name != "posix", reason="needs POSIX pipes and signals")


def pytest_addoption(parser):
    parser.addoption("--no-skips", action="store_true", help="fail a test that skips")
    parser.addoption("--expect-skip", action="append", default=[], metavar="TEXT", help="unless its reason has this")


@pytest.hookimpl(wrapper=True)
def pytest_runtest_makereport(item):
    report = yield
    if report.skipped and item.config.getoption("no_skips"):
        reason = report.longrepr[2]
        if not any(text in reason for text in item.config.getoption("expect_skip")):
            report.outcome, report.longrepr = "failed", f"an unexpected skip. {reason}"
    return report


def seeds(count):
    """A third of them, so that CI is quick. `scripts/verify` takes them all."""
    return range(count if os.environ.get("CDA_CHECK_ALL_SEEDS") else -(-count // 3))


@dataclass
class Run:
    code: int
    out: str
    err: str


class Shell:
    """Runs the commands in this process, in a scratch folder."""

    def __init__(self, capsys):
        self.capsys = capsys

    def run(self, program, *arguments):
        code = cli.run(program, [str(argument) for argument in arguments])
        found = Run(code, *self.capsys.readouterr())
        assert "error: internal error" not in found.err
        return found

    def check(self, orders, trades, *flags):
        """Each log is a path, bytes, text, or a list of trade rows."""
        return self.run("cda-check", self.file("orders.csv", orders), self.file("trades.csv", trades), *flags)

    def report(self, orders, trades, *flags):
        found = self.check(orders, trades, "--json", "-", "--max-findings", 0, *flags)
        assert found.code in (0, 1), found.err
        report = json.loads(found.out)
        assert found.code == (report["verdict"] == "mismatch") == (report["finding_count"] > 0)
        assert {caveat["kind"] for caveat in report["caveats"]} <= set(CAVEAT_KINDS)
        return report

    def findings(self, orders, trades, *flags):
        return [(each["rule"], each["order_line"]) for each in self.report(orders, trades, *flags)["findings"]]

    def expected(self, orders, *flags):
        found = self.check(orders, [], "--write-expected", "-", *flags)
        assert found.code in (0, 1), found.err
        return found.out.splitlines()[1:]

    def error(self, orders, trades, *flags):
        found = self.check(orders, trades, *flags)
        assert (found.code, found.out) == (2, "")
        return found.err

    def generate(self, *flags, suffix="csv"):
        paths = Path(f"day-orders.{suffix}"), Path(f"day-trades.{suffix}")
        found = self.run("cda-gen", *paths, *flags)
        assert found.code == 0, found.err
        return paths

    def file(self, name, content):
        if isinstance(content, Path):
            return content
        if isinstance(content, list):
            content = "\n".join([TRADE_HEADER, *content, ""])
        Path(name).write_bytes(content.encode() if isinstance(content, str) else content)
        return name


@pytest.fixture
def shell(tmp_path, monkeypatch, capsys):
    monkeypatch.chdir(tmp_path)
    return Shell(capsys)


@pytest.fixture(params=ENGINES)
def engine(request):
    return request.param


@pytest.fixture
def real():
    """Other people's logs, which are not ours to publish."""
    folder = Path(os.environ.get("CDA_CHECK_DATA", ROOT.parent / "shared" / "data"))
    if not folder.is_dir():
        pytest.skip("the real exchange logs are absent; set CDA_CHECK_DATA to their folder")
    return folder


def command(program, *arguments, before=""):
    """The words that run one of our programs in a process of its own, after some Python code."""
    # A process in the background inherits an ignored Ctrl-C.
    before += "\nimport signal; signal.signal(signal.SIGINT, signal.default_int_handler)"
    code = f"{before}\nfrom cda_check import cli; cli.{program.replace('-', '_')}()"
    return [sys.executable, "-c", code, *map(str, arguments)]


def book(rows, extra=""):
    """An order log from rows of command,id,quantity,price and any extra columns. Row n is on line n + 1."""
    header = "command,id,quantity,price" + ("," + extra if extra else "")
    return "".join(row + "," * (header.count(",") - row.count(",")) + "\n" for row in [header, *rows.split()])
