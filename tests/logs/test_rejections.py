"""An order that the execution reports reject never entered."""

import pytest

from tests.conftest import book


def reports(rows):
    return "order_id,side,exec_type,quantity,price\n" + rows.replace(" ", "\n")


@pytest.mark.parametrize("ack", ["", "1,sell,new,5,10 "])
def test_it_need_not_trade(shell, ack):
    report = shell.report(book("sell,1,5,10 buy,2,5,10"), reports(ack + "2,buy,rejected,5,10"))
    assert (report["verdict"], report["rows"][0]["left_out"]["rejected"]) == ("match", 1)


def test_it_must_not_trade(shell):
    fills = reports("2,buy,rejected,5,10 2,buy,trade,5,10 1,sell,trade,5,10")
    assert [rule for rule, _ in shell.findings(book("sell,1,5,10 buy,2,5,10"), fills)] == ["conservation"]


def test_an_id_may_come_again_before_or_after_its_rejection(shell):
    fills = "1,sell,new,5,10 2,buy,rejected,9,10 2,buy,new,5,10 2,buy,trade,5,10 1,sell,trade,5,10"
    assert shell.findings(book("sell,1,5,10 buy,2,9,10 buy,2,5,10"), reports(fills)) == []
    assert shell.findings(book("sell,1,5,10 sell,1,5,9"), reports("1,sell,new,5,10 1,sell,rejected,5,9")) == []


@pytest.mark.parametrize("ack", ["", "1,sell,new,5,10 "])
def test_the_rejection_of_a_cancel_does_not_undo_the_order(shell, ack):
    orders = book("sell,1,5,10 buy,2,5,10 delete,1")
    assert shell.findings(orders, reports(ack + "1,sell,rejected,5,10")) == [("positive-spread", 3)]
