"""What worked with an earlier release still works. That release wrote or read every file in its folder of released/."""

import hashlib
import inspect
import json
from pathlib import Path

import jsonschema
import pytest

import cda_check
from cda_check.model.options import options_of
from cda_check.model.rules import Rules
from cda_check.model.settings import Settings
from tests.conftest import ROOT
from tests.report.test_reports import SCHEMA

FIRST, SECOND = VERSIONS = [ROOT / "tests" / "released" / f"version-{number}" for number in (1, 2)]
DIGESTS = {
    flags: digest for folder in VERSIONS for flags, digest in json.loads((folder / "digests.json").read_text()).items()
}
each_version = pytest.mark.parametrize("released", VERSIONS, ids=lambda folder: folder.name)


@pytest.mark.parametrize("flags", DIGESTS)
def test_the_generator_gives_the_same_bytes(shell, flags):
    paths = shell.generate("--truth", "truth.json", "--count", 20_000, "--seed", 11, *flags.split())
    assert (
        hashlib.sha256(b"".join(path.read_bytes() for path in [*paths, Path("truth.json")])).hexdigest()
        == DIGESTS[flags]
    )


@pytest.mark.parametrize(
    "logs", ["day.parquet day-trades.parquet", "paper.txt paper-trades.txt", "primitives.csv primitive-trades.csv"]
)
@each_version
def test_written_logs_open(shell, released, logs):
    report = shell.report(*(released / name for name in logs.split()))
    assert (report["verdict"], report["trades"] > 10) == ("match", True)


def is_within(old, new):
    if isinstance(old, dict):
        return all(key in new and is_within(value, new[key]) for key, value in old.items())
    return len(old) == len(new) and all(map(is_within, old, new)) if isinstance(old, list) else old == new


@each_version
def test_a_profile_gives_the_same_report_with_more_keys(shell, released, monkeypatch, tmp_path):
    monkeypatch.chdir(released)
    flags = "--venue", "venue.toml", "--write-expected", tmp_path / "expected.csv"
    old = json.loads(Path("report.json").read_text())
    new = shell.report(Path(old["order_file"]), Path(old["trade_file"]), *flags)
    assert set(old.pop("suggestions")) <= set(new["suggestions"])
    assert is_within({key: value for key, value in old.items() if key not in ("version", "engine")}, new)
    assert (tmp_path / "expected.csv").read_bytes() == Path("expected.csv").read_bytes()
    jsonschema.validate(old, SCHEMA)
    jsonschema.validate(new, json.loads(Path("report.schema.json").read_text()))


def test_a_drafted_profile_opens(shell):
    logs = SECOND / "day.parquet", SECOND / "day-trades.parquet"
    assert shell.report(*logs, "--venue", SECOND / "drafted.toml")["verdict"] == "match"


def test_the_python_api_has_a_typed_keyword_for_each_option():
    keywords = list(inspect.signature(cda_check.check).parameters.values())[2:]
    declared = options_of(Settings) | options_of(Rules)
    assert [keyword.name for keyword in keywords] == list(declared)
    for keyword in keywords:
        assert keyword.annotation is not keyword.empty
        assert keyword.default in (None, declared[keyword.name].default)


def test_the_python_api_takes_its_old_arguments():
    rules = dict.fromkeys(
        ["update_priority", "update_quantity", "market", "stop_order", "self_trade", "delete_quantity"]
    )
    reading = dict.fromkeys(["engine", "partial", "shared_sequence", "encoding", "decimal", "date_order", "jobs"])
    report = cda_check.check(
        orders=FIRST / "orders.csv",
        trades=str(FIRST / "trades.csv"),
        venue=FIRST / "venue.toml",
        max_findings=0,
        certify=True,
        symbols=iter(()),
        exact=False,
        columns={"orders.id": "Ref"},
        sort=False,
        **rules,
        **reading,
    )
    assert (report.verdict, report.findings[0].order_line, report.trades_not_judged) == ("mismatch", 8, 0)
    assert cda_check.Finding("auction", None, 1, "a", "", (), "", (), (), (), ()).order_id == "a"
    with pytest.raises(TypeError):
        cda_check.check("orders.csv", "trades.csv", colums={})
