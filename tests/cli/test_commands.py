"""Exit codes, streams and signals, mostly in real processes."""

import os
import shutil
import signal
import subprocess
import sys
from decimal import Decimal
from pathlib import Path

import pyarrow as pa
import pytest

import cda_check
from cda_check.native.loop import COMPILED
from tests.conftest import EXAMPLES, ROOT, command, posix

ORDERS, TRADES, FAULTY = (EXAMPLES / name for name in ("orders.csv", "trades.csv", "trades-faulty.csv"))


def run(*arguments, **options):
    return subprocess.run(command("cda-check", *arguments), capture_output=True, text=True, timeout=120, **options)


@pytest.mark.parametrize("program", ["cda-check", "cda-explain", "cda-gen", "cda-batch"])
def test_help_version_and_bad_usage(shell, program):
    assert shell.run(program, "--version").out == f"{program} {cda_check.__version__}\n"
    assert f"Examples:\n    {program} " in shell.run(program, "--help").out
    assert shell.run(program).code == shell.run(program, "--no-such-flag").code == 2


def test_quiet_speaks_only_of_a_mismatch(shell):
    assert vars(shell.check(ORDERS, TRADES, "--quiet")) == {"code": 0, "out": "", "err": ""}
    assert shell.check(ORDERS, FAULTY, "--quiet").out.startswith("MISMATCH")


def test_a_crash_is_no_verdict():
    before = "from cda_check.checking import run; run.Judging = None"
    done = subprocess.run(command("cda-check", ORDERS, TRADES, before=before), capture_output=True, text=True)
    assert (done.returncode, done.stdout) == (2, "")
    assert "internal error" in done.stderr
    assert "Traceback" not in done.stderr


def test_the_verdict_does_not_depend_on_the_diagnosis(shell, monkeypatch):
    from cda_check.checking.diagnose import diagnosis
    from cda_check.checking.incident import account

    def blind(setup, context, part, brief):
        return diagnosis.diagnose(setup, context, part, brief._replace(symbols=()))

    monkeypatch.setattr(account, "diagnose", blind)
    assert shell.report(ORDERS, FAULTY)["finding_count"] == 1


def test_a_diagnosis_that_runs_out_of_memory_leaves_the_verdict(shell, monkeypatch):
    def exhausted(*_):
        raise MemoryError

    monkeypatch.setattr("cda_check.checking.incident.account.diagnose", exhausted)
    report = shell.report(ORDERS, FAULTY, "--html", "report.html", "--reproduce", "cases")
    assert (report["orders"], report["trades"], report["findings"][0]["order_line"]) == (18, 8, 11)
    assert "out of memory" in report["notes"][0]


def test_standard_input_is_diagnosed_too():
    for arguments, piped in ((["-", FAULTY], ORDERS), ([ORDERS, "-"], FAULTY)):
        done = run(*arguments, input=piped.read_text())
        assert done.returncode == 1
        assert "2 findings" in done.stdout


@posix
def test_named_pipes():
    script = f'"$@" <(gzip -c "{ORDERS}") <(cat "{FAULTY}")'
    done = subprocess.run(["bash", "-c", script, "bash", *command("cda-check")], capture_output=True, text=True)
    assert (done.returncode, done.stderr) == (1, "")


@posix
@pytest.mark.parametrize("flags", [[], ["--json", "-"]])
def test_a_closed_pipe_is_not_a_mismatch(flags):
    reader, writer = os.pipe()
    os.close(reader)
    done = subprocess.run(command("cda-check", ORDERS, TRADES, *flags), stdout=writer, stderr=subprocess.PIPE)
    os.close(writer)
    assert (done.returncode, done.stderr) == (0, b"")


@posix
def test_ctrl_c(tmp_path):
    os.mkfifo(tmp_path / "orders")
    process = subprocess.Popen(command("cda-check", tmp_path / "orders", TRADES), stderr=subprocess.PIPE, text=True)
    with open(tmp_path / "orders", "w"):  # returns once the check is reading
        process.send_signal(signal.SIGINT)
        assert process.communicate(timeout=60)[1] == "cda-check: interrupted\n"
    assert process.returncode == 130


def test_with_nothing_compiled(tmp_path):
    shutil.copytree(ROOT / "cda_check", tmp_path / "cda_check", ignore=shutil.ignore_patterns("*.so", "*.pyd"))
    done = run(ORDERS, FAULTY, "--certify", cwd=tmp_path)
    assert done.returncode == 1
    assert "2 findings" in done.stdout
    assert "runs on the tree engine" in done.stderr
    assert run(ORDERS, TRADES, "--engine", "native", cwd=tmp_path).returncode == 2
    generate = command("cda-gen", "-", "--complex", "--count", 300)
    days = [subprocess.check_output(generate, cwd=folder) for folder in (tmp_path, ROOT)]
    assert days[0] == days[1]


def test_python_callers_get_the_report_as_data():
    orders = pa.table({"command": ["sell", "buy"], "id": [1, 2], "quantity": [5, 3], "price": [10.5, 11.0]})
    trades = pa.table({"bid_id": [2], "ask_id": [1], "quantity": [3], "price": [Decimal("10.5")]})
    assert cda_check.check(orders, trades).verdict == "match"
    (finding,) = cda_check.check(orders, trades.slice(0, 0), engine="list").findings
    assert finding.expected == (cda_check.Trade("2", "1", Decimal(3), Decimal("10.5")),)
    assert cda_check.check(ORDERS, str(FAULTY), max_findings=1).finding_count == 2


def test_python_callers_get_errors_as_exceptions(tmp_path):
    Path(tmp_path, "orders.csv").write_text("command,id,quantity,price\nbuy,1,many,5\n")
    with pytest.raises(cda_check.InputError) as raised:
        cda_check.check(tmp_path / "orders.csv", TRADES)
    assert (raised.value.line, raised.value.column) == (2, "quantity")
    with pytest.raises(cda_check.CheckError, match="expected one of sweep, to-limit"):
        cda_check.check(ORDERS, TRADES, market="best")


@posix
def test_ctrl_c_stops_a_compiled_loop(tmp_path):
    """Each FOK walks the whole book to its owner's order, so this one batch would take minutes."""
    asks = "".join(f"sell,{n},1,5,,B\n" for n in range(100_000)) + "sell,own,1,5,,A\n"
    orders = "command,id,quantity,price,tif,owner\n" + asks + "buy,f,100001,5,fok,A\n" * 100_000
    (tmp_path / "orders.csv").write_text(orders)
    before = "import os, threading; threading.Timer(3, os.kill, (os.getpid(), 2)).start()"
    words = command("cda-check", tmp_path / "orders.csv", os.devnull, "--self-trade", "cancel-incoming", before=before)
    assert subprocess.run(words, capture_output=True, timeout=60).returncode == 130


@posix
def test_a_report_is_appended_to_redirected_output(tmp_path):
    (tmp_path / "night.log").write_text("yesterday\n")
    with open(tmp_path / "night.log", "a") as log:
        subprocess.run(command("cda-check", ORDERS, TRADES, "--json", "/dev/stdout"), stdout=log, check=True)
    assert (tmp_path / "night.log").read_text().startswith('yesterday\n{\n  "schema"')


@posix
def test_closed_standard_input_is_bad_input():
    done = subprocess.run(["bash", "-c", '"$@" <&-', "bash", *command("cda-check", "-", TRADES)], capture_output=True)
    assert (done.returncode, b"standard input: it is closed" in done.stderr) == (2, True)


@pytest.mark.skipif(not COMPILED, reason="nothing was compiled")
def test_an_abort_is_no_verdict(tmp_path):
    (tmp_path / "report.json").write_text("earlier")
    before = "import os; from cda_check.checking import run; run.Judging = lambda *_: os.abort()"
    words = command("cda-check", ORDERS, TRADES, "--json", tmp_path / "report.json", before=before)
    done = subprocess.run(words, capture_output=True, text=True)
    assert (done.returncode, "out of memory" in done.stderr, list(tmp_path.iterdir())) == (2, True, [])


@pytest.mark.parametrize(
    "mistake", [["--venue", "absent.toml"], ["--no-such-flag"], ["--symbol", "X"], ["--jobs", "0"]]
)
def test_no_earlier_report_outlives_a_run_without_a_verdict(shell, mistake):
    reports = ["--json", "a", "--junit", "b", "--html", "c"]
    assert shell.check(ORDERS, TRADES, *reports).code == 0
    assert shell.check(ORDERS, TRADES, *mistake, *reports).code == 2
    assert not list(Path().iterdir())


def test_a_slip_on_the_command_line_removes_no_log(shell):
    shutil.copy(ORDERS, "orders.csv")
    assert shell.run("cda-check", "--json", "orders.csv", TRADES).code == 2
    assert Path("orders.csv").read_bytes() == ORDERS.read_bytes()


def test_no_output_replaces_an_extended_profile(shell):
    shell.file("base.toml", "[rules]\n")
    flags = "--venue", shell.file("venue.toml", 'extends = "base.toml"')
    assert "is one of the inputs" in shell.error(ORDERS, TRADES, *flags, "--json", "base.toml")
    assert Path("base.toml").read_text() == "[rules]\n"


def test_the_package_runs_as_a_module():
    done = subprocess.run([sys.executable, "-m", "cda_check", ORDERS, FAULTY], capture_output=True, text=True)
    assert (done.returncode, done.stdout.split()[0]) == (1, "MISMATCH")


@pytest.mark.parametrize(
    ("words", "offered"),
    [
        ("cda-check --update-p", "plain,--update-priority"),
        ("cda-check --stop-order a", "plain,arrival"),
        ("cda-check ord", "file,ord"),
        ("cda-gen --with auc", "plain,auction"),
        ("cda-batch --out rep", "file,rep"),
        ("cda-test --fea", "plain,--features"),
    ],
)
def test_the_shell_can_complete(shell, monkeypatch, words, offered):
    program, *rest = words.split()
    monkeypatch.setenv(f"_{program.upper().replace('-', '_')}_COMPLETE", "bash_complete")
    monkeypatch.setenv("COMP_WORDS", words)
    monkeypatch.setenv("COMP_CWORD", str(len(rest)))
    found = shell.run(program)
    assert (found.code, found.out.split()) == (0, [offered])
