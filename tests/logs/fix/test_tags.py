"""Every tag with a value in a request or a fill is accounted for."""

import json
from contextlib import ExitStack

import pytest

from cda_check.logs.pair import Logs
from cda_check.logs.profiles.loading import with_options
from cda_check.model import Settings
from cda_check.model.profile import Profile
from cda_check.sources.table import Wanted
from tests.logs.fix.test_fix import BID, TWO_ASKS, check, fill, new, one_log


def read(shell, script, *ignored):
    """Returns each tag's kind, and the cells of the column of what is not modelled. Every row must decode."""
    settings = Settings(profile=with_options(Profile(), (), ignored))
    with ExitStack() as cleanup:
        logs = Logs.open(shell.file("fix.log", one_log(script)), None, settings, cleanup)
        logs.settled(lambda: list(logs.orders()))
        table = logs.order_log.plan.fix
        if "unmodelled" not in table.names:
            return table.tag_kinds(), None
        wanted = Wanted([table.names.index("unmodelled")])
        (cells,) = table.parse(next(table.pieces(wanted)), wanted).cells.values()
        return table.tag_kinds(), [cells.cell(row).decode() for row in range(len(cells))]


def test_each_tag_has_one_kind(shell):
    script = new("A", "a", 2, 5, "40=2 44=10 58=hello 9001=x 9002=y 9003= 168=20240102-15:00:00 211=0 110=1")
    kinds, _ = read(shell, script + "A 8 11=a 37=A 150=I 9004=z\n", "9002", "MinQty")
    assert {kind: [tag for tag in kinds if kinds[tag] == kind] for kind in set(kinds.values()) - {"field"}} == {
        "no-bearing": ["BeginString (8)", "BodyLength (9)", "CheckSum (10)", "Text (58)", "PegOffsetValue (211)"],
        "waived": ["MinQty (110)", "tag 9002"],
        "unmodelled": ["EffectiveTime (168)"],
        "unknown": ["tag 9001"],
    }


@pytest.mark.parametrize("tag", [63, 9001, 123456789])
def test_an_unknown_tag_is_a_caveat_until_it_is_waived(shell, tag):
    script = TWO_ASKS + BID + fill("z", "a", 2, f"150=F 31=10 {tag}=x")
    (caveat,) = check(shell, script)["caveats"]
    assert (caveat["kind"], caveat["asked"], str(tag) in caveat["message"]) == ("columns-ignored", False, True)
    (caveat,) = check(shell, script, "--strict", "--ignore", "settl_type" if tag == 63 else tag)["caveats"]
    assert caveat["asked"]


def test_a_waived_term_is_not_followed(shell):
    script = new("A", "a", 2, 5, "40=2 44=10 111=0") + new("A", "b", 2, 5) + BID + fill("z", "a", 2)
    assert check(shell, script)["findings"]
    assert not check(shell, script, "--ignore", "MaxFloor", "--strict")["findings"]


def test_any_tag_can_be_named_as_a_field(shell):
    script = new("A", "a", 2, 5, "40=2 44=10 7928=p") + new("B", "z", 1, 2, "40=2 44=10 7928=p")
    assert not check(shell, script, "--column", "orders.owner=7928", "--self-trade", "cancel-both", "--strict")[
        "findings"
    ]


@pytest.mark.parametrize(
    ("terms", "cause"),
    [
        ("40=2 44=11 168=20240102-15:00:00", "EffectiveTime (168)"),
        ("40=P", "OrdType (40)"),
        ("40=J 44=11 99=12", "OrdType (40)"),
        ("40=2 18=M", "ExecInst (18)"),
        ("40=2 44=11 18=G", "ExecInst (18)"),
        ("40=2 44=11 59=7", "TimeInForce (59)"),
        ("40=2 44=11 388=0", "DiscretionInst (388)"),
        ("40=2 44=11 111=1 1084=3", "DisplayMethod (1084)"),
        ("40=2 44=11 2964=9", "SelfMatchPreventionInstruction (2964)"),
    ],
)
def test_a_term_that_is_not_modelled_marks_its_row(shell, terms, cause):
    script = TWO_ASKS + new("A", "c", 2, 5, terms) + f"A F 11=d 41=c {terms}\nA 8 11=d 37=C 150=4\n"
    kinds, cells = read(shell, script)
    assert (kinds[cause], cells) == ("unmodelled", ["", "", cause, ""])
    if terms not in ("40=2 18=M", "40=J 44=11 99=12"):  # as plain orders, these make no sense
        kinds, cells = read(shell, script, cause.split()[0])
        assert (kinds[cause], cells) == ("waived", None)


@pytest.mark.parametrize("term", ["168=20240102-15:00:00", "18=G", "388=0"])
@pytest.mark.parametrize(("ask", "code", "verdict"), [("a", 2, "undecided"), ("b", 1, "mismatch")])
def test_a_term_that_is_not_modelled_leaves_only_its_symbol_undecided(shell, term, ask, code, verdict):
    crossed = (new("C", "c", 2, 5, f"40=2 44=10 {term}") + new("B", "y", 1, 5)).replace("55=X", "55=Y")
    log = shell.file("fix.log", one_log(crossed + TWO_ASKS + BID + fill("z", ask, 2)))
    found = shell.run("cda-check", log, "--json", "-", "--max-findings", 0)
    report = json.loads(found.out)
    assert (found.code, report["verdict"]) == (code, verdict)
    assert [each["symbol"] for each in report["undecided"]] == ["Y"]
    assert [each["symbol"] for each in report["findings"]] == ["X"] * (ask == "b")


@pytest.mark.parametrize("scope", ["530=2 311=U", "530=6 336=1", "530=5 167=OPT", "530=7 1=p"])
def test_a_scope_that_is_not_modelled_marks_the_clients_symbols(shell, scope):
    kinds, cells = read(shell, TWO_ASKS + f"A q 11=m {scope}\nA r 11=m 531=7\nA 8 11=a 37=A 150=4\n")
    assert (kinds["MassCancelRequestType (530)"], cells) == ("unmodelled", ["", "", "MassCancelRequestType (530)", ""])


def test_an_orders_limit_is_never_its_fills_price(shell):
    report = check(shell, TWO_ASKS + new("B", "z", 1, 2, "40=2 44=12") + fill("z", "a", 2, "150=F 44=12"))
    assert (report["findings"], [each["kind"] for each in report["caveats"]]) == ([], ["prices-not-found"])
