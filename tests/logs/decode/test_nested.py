"""Nested names that speak of the order, and those that speak of something else."""

import json

import pytest

TRADE = ["2,1,5,10"]


def orders(**more):
    """A sell at 10 and a buy at 9, which trade only if the buy is a market order."""
    sell, buy = ({"command": "sell", "id": 1, "price": 10}, {"command": "buy", "id": 2, "price": 9} | more)
    return "".join(json.dumps(order | {"qty": 5}) + "\n" for order in (sell, buy))


@pytest.mark.parametrize(
    "more",
    [
        {"take_profit": {"order_type": "market"}},
        {"client": {"type": "market"}},
        {"client": {"order_type": "market"}},
        {"conditions": {"type": "market"}},
        {"hedge": {"order_type": "market", "qty": 1, "price": 1}},
    ],
)
def test_the_type_of_something_else_is_not_the_orders(shell, more):
    assert shell.check(orders(**more), TRADE).code == 1


def test_a_peg_with_a_type_is_not_modelled(shell):
    assert "not modelled" in (found := shell.check(orders(peg={"type": "market"}), TRADE)).out + found.err
    assert found.code == 2


@pytest.mark.parametrize("more", [{"stop_loss": {"trigger_price": 20}}, {"fee": {"symbol": "USD"}}])
def test_an_attached_order_or_a_fee_does_not_excuse_a_missed_trade(shell, more):
    assert shell.check(orders(price=10, **more), []).code == 1


@pytest.mark.parametrize("holder", ["order", "params"])
def test_a_wrapper_holds_the_orders_own_type(shell, holder):
    assert shell.findings(orders(**{holder: {"type": "market"}}), TRADE) == []


@pytest.mark.parametrize(
    "term", [{"tif": "post_only"}, {"post_only": True}, {"min_qty": 9}, {"stop_price": 20}, {"params": {"min_qty": 9}}]
)
def test_a_term_in_an_unknown_object_is_read_only_once_it_is_named(shell, term):
    log, name = orders(price=10, hedge=term), "hedge." + next(iter(term)).replace("params", "params.min_qty")
    report = shell.report(log, [])
    assert report["findings"]
    assert [each["kind"] for each in report["columns"] if each["name"] == name] == ["unknown"]
    field = {"tif": "time_in_force", "min_qty": "min_quantity"}.get(last := name.split(".")[-1], last)
    assert shell.findings(log, [], "--column", f"{field}={name}") == []


@pytest.mark.parametrize("more", [{"conditions": {"min_qty": 9}}, {"stop": {"trigger_price": 20}}])
def test_a_term_in_a_known_object_is_read(shell, more):
    assert shell.findings(orders(price=10, **more), [], "--strict") == []


@pytest.mark.parametrize(("holder", "is_read"), [("instrument", True), ("underlying", False)])
def test_only_the_orders_own_symbol_splits_the_book(shell, holder, is_read):
    sides = ("sell", 1, "A"), ("buy", 2, "B")
    rows = [{"command": side, "id": id, "qty": 5, "price": 10, holder: {"symbol": name}} for side, id, name in sides]
    assert bool(shell.findings("".join(json.dumps(row) + "\n" for row in rows), [])) != is_read
