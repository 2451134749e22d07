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
