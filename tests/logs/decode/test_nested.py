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
