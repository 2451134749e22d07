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


def test_each_symbol_has_its_own_ids(shell):
    orders = book("sell,1,5,10,A buy,2,5,10,A buy,2,5,10,B", "symbol")
    rejection = "symbol,order_id,side,exec_type,quantity,price\nB,2,buy,rejected,5,10\n"
    assert shell.findings(orders, rejection) == [("positive-spread", 3)]


def test_a_request_with_an_id_of_its_own(shell):
    orders = book("sell,1,5,10 buy,2,5,9 update,3,5,10,2", "orig_id")
    assert shell.findings(orders, reports("3,buy,rejected,5,10")) == []
    orders = book("sell,1,5,10 buy,2,5,10 delete,3,,,2", "orig_id")
    assert shell.findings(orders, reports("2,buy,rejected,5,10")) == [("positive-spread", 3)]


@pytest.mark.parametrize(("name", "flags"), [("2", []), ("2.0", []), ("002", ["--drop-zeros"])])
def test_it_may_be_pending_first_and_spelled_otherwise(shell, name, flags):
    said = reports("2,buy,pending_new,5,10 2,buy,rejected,5,10")
    assert shell.findings(book(f"sell,1,5,10 buy,{name},5,10"), said, *flags) == []


def test_an_acknowledged_order_stands_in_whatever_order_the_reports_come(shell):
    said = reports("2,buy,rejected,5,10 2,buy,new,5,10")
    assert shell.findings(book("sell,1,5,10 buy,2,5,10 delete,2"), said) == [("positive-spread", 3)]


def test_partial_does_not_take_it_for_an_unseen_order(shell):
    fills = reports("2,buy,rejected,5,9 2,buy,trade,5,10 1,sell,trade,5,10")
    assert "rejected and yet has fills" in shell.error(book("sell,1,5,10 buy,2,5,9"), fills, "--partial")


@pytest.mark.parametrize("name", ['"1,234"', "1.234E+03", "\uff11\uff12\uff13\uff14", '="1234"'])
def test_either_log_may_spell_the_id_as_a_spreadsheet_does(shell, name):
    orders = "command,id,quantity,price\nsell,1,5,10\nbuy,{},5,10\n"
    for entered, rejected in (name, 1234), (1234, name):
        assert shell.findings(orders.format(entered), reports(f"{rejected},buy,rejected,5,10")) == []


def test_zeros_are_dropped_from_each_part_of_a_joined_id(shell):
    profile = shell.file("venue.toml", '[orders.columns]\nid = { join = ["client", "number"], separator = "-" }')
    orders = "command,client,number,quantity,price\nsell,7,1,5,10\nbuy,7,2,5,10\n"
    assert shell.findings(orders, reports("7-002,buy,rejected,5,10"), "--venue", profile, "--drop-zeros") == []


def test_an_id_that_both_logs_spell_alike_keeps_its_point(shell):
    orders = "command;id;quantity;price\nsell;1;5;10\nbuy;1.100;5;10\n"
    assert shell.findings(orders, reports("1.100,buy,rejected,5,10")) == []


def test_a_report_may_have_an_id_that_cannot_be_read(shell):
    said = reports("1,sell,new,5,10 1E+20,buy,rejected,5,10 2.0,buy,rejected,5,10")
    assert shell.findings(book("sell,1,5,10 buy,2,5,10"), said) == []


def test_partial_does_not_mind_a_symbol_that_is_left_out(shell):
    orders = book("sell,1,5,10,A buy,2,5,9,A sell,1,5,10,B", "symbol")
    fills = "A,2,buy,rejected,5,9\nA,2,buy,trade,5,10\nA,1,sell,trade,5,10\n"
    said = "symbol,order_id,side,exec_type,quantity,price\n" + fills
    assert shell.findings(orders, said, "--partial", "--except-symbol", "A") == []
