"""Which orders share a book, and which a mass cancel takes in."""

import pytest

from tests.logs.fix.test_fix import check, fill, new


def order(client, name, side, instrument, more=""):
    return new(client, name, side, 5, f"40=2 44=10 {more}").replace("55=X", instrument)


def trade(bid, ask):
    return fill(bid, ask, 5).replace("55=X", "")


@pytest.mark.parametrize(
    ("one", "other", "are_same"),
    [
        ("55=X 48=1", "55=X 48=2", False),
        ("55=[N/A] 48=1", "55=[N/A] 48=2", False),
        ("55=X 200=202403", "55=X 200=202406", False),
        ("55=X 541=20240315", "55=X 541=20240322", False),
        ("55=X 201=0 202=5", "55=X 201=1 202=5", False),
        ("55=X 461=OPXXXX 202=5", "55=X 461=OCXXXX 202=5", False),
        ("55=X 201=0 202=5", "55=X 201=0 202=50", False),
        ("55=X", "55=X 201=0 202=5", False),
        ("55=X", "55=X 65=WI", False),
        ("55=X 207=XNYS", "55=X 207=XLON", False),
        ("48=1 22=8", "48=1 22=4", False),
        ("55=X 48=1 22=8", "48=1 22=4", False),
        ("55=X 48=1 22=8", "55=X 48=1 22=4", True),
        ("48=1 22=8", "48=1", True),
        ("55=X 200=202403", "55=X 541=20240315", True),
        ("55=X 200=202403 205=5", "55=X 541=20240305", True),
        ("55=X 200=202403 541=20240220", "55=X 541=20240220", True),
        ("48=1 200=202403", "48=1 541=20240220", True),
        ("48=1 22=8", "48=1 22=8 55=[N/A]", True),
        ("55=X 48=1", "48=1", True),
        ("55=X 48=1 167=CS", "55=X", True),
        ("55=X 48=1 22=8", "55=X 48=US1 22=4", True),
        ("55=X 201=0 202=50", "55=X 201=0 202=50.00", True),
    ],
)
def test_an_instrument_is_its_whole_identification(shell, one, other, are_same):
    orders = order("A", "a", 2, one) + order("B", "z", 1, other)
    assert bool(check(shell, orders, "--strict")["findings"]) == are_same
    assert bool(check(shell, orders + trade("z", "a"), "--strict")["findings"]) != are_same


def test_a_fill_must_be_in_its_orders_instrument(shell):
    orders = order("A", "a", 2, "55=X 48=1") + order("B", "z", 1, "55=X 48=1")
    for named in ("48=1", "55=X", "48=2", "55=Y"):
        report = check(shell, orders + fill("z", "a", 5).replace("55=X", named))
        assert bool(report["findings"]) == (named in ("48=2", "55=Y"))


def test_a_book_that_is_a_guess_is_a_caveat(shell):
    orders = order("A", "a", 2, "55=X 200=202403") + order("A", "b", 2, "55=X 200=202406") + order("B", "z", 1, "55=X")
    report = check(shell, orders)
    assert [each["kind"] for each in report["caveats"]] == ["instruments-guessed"]
    assert [each["symbol"] for each in report["findings_by_symbol"]] == ["X", "X 200=202403", "X 200=202406"]


@pytest.mark.parametrize(
    ("one", "other"),
    [
        ("200=202403", "541=20240615"),
        ("200=20240315", "541=20240322"),
        ("200=202403 205=15", "541=20240322"),
        ("200=202403 205=15", "200=20240322"),
    ],
)
def test_maturities_that_disagree_across_tags_are_two_books_and_a_caveat(shell, one, other):
    report = check(shell, order("A", "a", 2, f"55=X {one}") + order("B", "z", 1, f"55=X {other}"))
    assert (report["findings"], [each["kind"] for each in report["caveats"]]) == ([], ["instruments-guessed"])


@pytest.mark.parametrize(
    ("vague", "one", "other"),
    [
        ("200=202403", "200=20240315", "200=20240322"),
        ("200=202403 167=FUT", "200=20240315", "200=20240322"),
        ("48=US1 22=4", "48=1 22=8", "48=2 22=8"),
    ],
)
def test_a_third_order_does_not_join_two_instruments(shell, vague, one, other):
    script = order("A", "a", 2, f"55=X {one}") + order("B", "z", 1, f"55=X {other}")
    assert not check(shell, script + order("C", "c", 1, f"55=X {vague}").replace("44=10", "44=1"))["findings"]


def test_a_fill_may_give_a_date_outside_its_contract_month(shell):
    orders = order("A", "a", 2, "55=X 200=202403") + order("B", "z", 1, "55=X 200=202403")
    assert not check(shell, orders + fill("z", "a", 5, "150=F 31=10 541=20240220"), "--strict")["findings"]


FUTURE, OPTION = "55=F 48=1 167=FUT 460=5", "55=O 48=2 167=OPT 460=5"


@pytest.mark.parametrize("account", ["", "1=shared"])
@pytest.mark.parametrize(
    ("scope", "left"),
    [
        ("530=7", ""),
        ("530=7 55=F", ""),
        ("530=7 54=1", "ab"),
        ("530=1 55=F", "b"),
        ("530=1 48=2", "a"),
        ("530=1 55=Q", "ab"),
        ("530=5 167=OPT", "a"),
        ("530=3 460=5", ""),
    ],
)
def test_a_mass_cancel_has_a_scope(shell, scope, left, account):
    script = order("A", "a", 2, FUTURE, account) + order("A", "b", 2, OPTION, account)
    script += order("C", "c", 2, "55=F", account) + f"A q 11=m {scope}\nA r 11=m 531=7\n"
    script += "".join(f"A 8 11=m 37={name.upper()} 150=4 39=4\n" for name in "ab" if name not in left)
    script += order("B", "y", 1, FUTURE) + (trade("y", "a") if "a" in left else trade("y", "c").replace("A 8", "C 8"))
    script += order("B", "z", 1, OPTION) + trade("z", "b") * ("b" in left)
    assert not check(shell, script, "--strict")["findings"]


def test_a_mass_cancel_changes_no_ones_owner(shell):
    script = "C q 11=m 530=7\nC r 11=m 531=7\n" + order("A", "a", 2, "55=X", "1=p") + order("B", "z", 1, "55=X", "1=p")
    assert not check(shell, script, "--self-trade", "cancel-incoming", "--strict")["findings"]
