import json
import os
import shutil
import signal
import subprocess
import sys
import time
from pathlib import Path

import pytest

from tests.conftest import EXAMPLES, command, posix
from tests.feeds import feeds

PAIRS = {"good": "orders.csv,trades.csv", "faulty": "orders.csv,trades-faulty.csv", "lost": "absent.csv,trades.csv"}


def manifest(*pairs):
    shutil.copytree(EXAMPLES, "logs")
    Path("logs/days.csv").write_text("\n".join(["orders,trades", *(PAIRS.get(pair, pair) for pair in pairs)]))
    return "logs/days.csv"


def verdicts(out):
    return [line[:10].strip() for line in out.splitlines()]


@pytest.mark.parametrize(("pairs", "code"), [("good good", 0), ("good faulty", 1), ("lost faulty good", 2)])
def test_each_pair_gets_a_line_and_a_report(shell, pairs, code):
    found = shell.run("cda-batch", manifest(*pairs.split()), "--out", "reports")
    expected = [{"good": "match", "faulty": "mismatch", "lost": "no verdict"}[pair] for pair in pairs.split()]
    assert (found.code, verdicts(found.out.lower())) == (code, expected)
    reports = [json.loads(path.read_text())["verdict"] for path in sorted(Path("reports").iterdir())]
    assert reports == [verdict for verdict in expected if verdict != "no verdict"]


def test_a_row_with_no_trades_names_a_log_that_has_both(shell):
    shell.file("day.itch", feeds.itch(feeds.records("A B 1 5@100; E B 1 6@100")))
    found = shell.run("cda-batch", manifest("day.itch,", "orders.csv,"))
    assert (found.code, verdicts(found.out.lower())) == (2, ["mismatch", "no verdict"])


def test_rule_options_reach_every_pair(shell):
    assert shell.run("cda-batch", manifest("good"), "--update-priority", "lose").code == 1


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("a,b\n1,2\n", "expected a header"),
        ("orders,trades\n", "no pairs"),
        ("orders,trades\n,a\n", ':2: column "orders"'),
    ],
)
def test_a_bad_manifest(shell, text, cause):
    found = shell.run("cda-batch", shell.file("days.csv", text))
    assert found.code == 2
    assert cause in found.err


@posix
def test_ctrl_c_stops_the_workers(shell):
    words = command("cda-batch", manifest("slow,trades.csv"))
    os.mkfifo("logs/slow")
    process = subprocess.Popen(words, stderr=subprocess.PIPE, text=True, start_new_session=True)
    with open("logs/slow", "w"):  # returns once a worker is reading
        os.killpg(process.pid, signal.SIGINT)
        assert process.communicate(timeout=60)[1] == "cda-batch: interrupted\n"
    assert process.returncode == 130


@posix
def test_a_cluster_that_loses_a_worker(shell):
    distributed = pytest.importorskip("distributed")
    path = manifest("good", "slow,trades.csv", "lost", "faulty", "good")
    os.mkfifo("logs/slow")
    options = {"n_workers": 2, "threads_per_worker": 1, "host": "127.0.0.1", "dashboard_address": "127.0.0.1:0"}
    with distributed.LocalCluster(**options) as cluster, distributed.Client(cluster) as client:
        pids = client.run(os.getpid)
        words = command("cda-batch", path, "--scheduler", cluster.scheduler_address)
        process = subprocess.Popen(words, stdout=subprocess.PIPE, text=True)
        with open("logs/slow", "w"):  # returns once a worker is in the middle of that pair
            while len(busy := client.call_stack()) != 1 or "_spool" not in str(busy):
                time.sleep(0.05)
            os.replace(shutil.copy("logs/orders.csv", "logs/copy"), "logs/slow")
            os.kill(pids[next(iter(busy))], signal.SIGKILL)
            out = process.communicate(timeout=120)[0]
    assert (process.returncode, verdicts(out)) == (2, ["MATCH", "MATCH", "NO VERDICT", "MISMATCH", "MATCH"])


def test_caveats_are_on_the_pairs_line_and_strict_heeds_them(shell):
    path = manifest("orders.csv,bare.csv")
    Path("logs/bare.csv").write_text(Path("logs/trades.csv").read_text().replace("price", "Preis"))
    assert '"Preis"' in shell.run("cda-batch", path).out
    assert verdicts(shell.run("cda-batch", path, "--strict").out) == ["NO VERDICT"]


def test_no_earlier_report_outlives_a_refusal(shell):
    path = manifest("good")
    for refusal in ([path, "--venue", "absent.toml"], [path, "--no-such-flag"], ["absent.csv"]):
        assert shell.run("cda-batch", path, "--out", "reports").code == 0
        assert shell.run("cda-batch", "--out", "reports", *refusal).code == 2
        assert not list(Path("reports").iterdir())


@posix
def test_a_path_through_a_link_is_beside_the_real_manifest(shell):
    manifest()
    shutil.copytree(EXAMPLES, ".", dirs_exist_ok=True)
    shutil.copy("logs/trades-faulty.csv", "logs/trades.csv")
    Path("logs/tuesday").mkdir()
    Path("logs/tuesday/days.csv").write_text("orders,trades\n../orders.csv,../trades.csv\n")
    Path("latest").symlink_to("logs/tuesday")
    assert shell.run("cda-batch", "latest/days.csv").code == 1


def test_nothing_is_imported_from_the_working_folder(shell):
    path = manifest("good")
    Path("random.py").write_text("print('imported')")
    script = Path(sys.executable).with_name("cda-batch")
    done = subprocess.run([script, path], capture_output=True, text=True, timeout=120)
    assert (done.returncode, "imported" in done.stdout + done.stderr) == (0, False)


@posix
def test_a_cluster_with_no_workers_that_then_goes_away(shell):
    distributed = pytest.importorskip("distributed")
    with distributed.LocalCluster(n_workers=0, host="127.0.0.1", dashboard_address="127.0.0.1:0") as cluster:
        words = command("cda-batch", manifest("good"), "--scheduler", cluster.scheduler_address)
        process = subprocess.Popen(words, stderr=subprocess.PIPE, text=True)
        assert process.stderr.readline().startswith("waiting for workers")
    rest = process.communicate(timeout=120)[1]
    assert (process.returncode, rest.count("\n")) == (2, 1)
    assert "lost the Dask scheduler" in rest
