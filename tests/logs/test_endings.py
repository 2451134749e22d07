"""An order that trades after it was reported gone is a caveat."""

import pytest

from tests.conftest import book


@pytest.mark.parametrize(
    ("statuses", "count"),
    [("new cancelled fill", 1), ("expired fill", 1), ("new fill cancelled", 0), ("cancelled new fill", 0)],
)
def test_only_a_fill_after_the_end_and_before_any_acknowledgement_counts(shell, statuses, count):
    rows = "".join(f"1,sell,3,10,{status}\n" for status in statuses.split()) + "2,buy,3,10,fill\n"
    report = shell.report(book("sell,1,5,10 buy,2,3,10"), "order_id,side,quantity,price,status\n" + rows)
    assert [(each["kind"], each["count"]) for each in report["caveats"]] == [("traded-after-gone", 1)] * count


def two_symbols(gone="1"):
    orders = book("sell,1,5,10,A buy,2,3,10,A sell,1,5,10,B", "symbol")
    rows = f"{gone},sell,5,10,cancelled,A\n1,sell,3,10,fill,A\n2,buy,3,10,fill,A\n1,sell,5,10,cancelled,B\n"
    return orders, "order_id,side,quantity,price,status,symbol\n" + rows


def is_late(report):
    return "traded-after-gone" in [each["kind"] for each in report["caveats"]]


@pytest.mark.parametrize("flag", ["--symbol", "--except-symbol"])
@pytest.mark.parametrize("symbol", "AB")
def test_only_the_symbols_that_are_checked_count(shell, flag, symbol):
    assert is_late(shell.report(*two_symbols(), flag, symbol)) == ((flag == "--symbol") == (symbol == "A"))


@pytest.mark.parametrize(("gone", "flags"), [("1.0", []), (" 1", []), ("01", ["--drop-zeros"])])
def test_the_id_may_be_spelled_otherwise(shell, gone, flags):
    assert is_late(shell.report(*two_symbols(gone), *flags))
