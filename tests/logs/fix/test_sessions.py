"""Sequence numbers, resends, copies, hubs and data fields."""

import pytest

from tests.logs.fix.test_fix import (
    BID,
    CANCEL,
    CANCELLED,
    REPLACE,
    REPLACED,
    TWO_ASKS,
    check,
    fill,
    new,
    one_log,
    sessions,
    verdict,
)


def ask(name, header):
    return f"A D {header} 11={name} 55=X 54=2 38=5 40=2 44=10\n"


def acknowledged(*names):
    return "".join(f"A 8 11={name} 37={name.upper()} 150=0 39=0\n" for name in names)


LOGON, EARLY, OTHER = "A A 34=1\n", ask("b", "34=3"), new("C", "c", 2, 5)
# Each begins with a gap at 2. The ask that is then first.
GAPS = {
    "the lost order is resent": (EARLY + ask("a", "34=2 43=Y") + acknowledged("a", "b"), "a"),
    "both are resent": (EARLY + ask("a", "34=2 43=Y") + ask("b", "34=3 43=Y") + acknowledged("a", "b"), "a"),
    "two are lost": (
        ask("b", "34=4") + "A 4 34=2 43=Y 123=Y 36=3\n" + ask("a", "34=3 43=Y") + acknowledged("a", "b"),
        "a",
    ),
    "a gap fill": (EARLY + OTHER + "A 4 34=2 43=Y 123=Y 36=3\n" + acknowledged("b"), "c"),
    "a reset": (EARLY + OTHER + "A 4 34=9 36=3\n" + acknowledged("b"), "c"),
    "the venue does not wait": (EARLY + acknowledged("b") + ask("a", "34=2 43=Y") + acknowledged("a"), "b"),
    "nothing fills it": (EARLY + OTHER + acknowledged("b"), "b"),
    "a new session": (EARLY + acknowledged("b") + LOGON + ask("a", "34=2") + acknowledged("a"), "b"),
}


@pytest.mark.parametrize("name", GAPS)
@pytest.mark.parametrize("is_folder", [False, True])
def test_requests_count_in_their_sessions_order(shell, name, is_folder):
    script, first = GAPS[name]
    for name in (name for name in "abc" if f"11={name}" in script):
        fills = fill("z", name, 2).replace("A 8", "C 8" if name == "c" else "A 8")
        day = LOGON + script + BID + fills
        report = verdict(shell, sessions(day) if is_folder else shell.file("fix.log", one_log(day)))
        assert (report["finding_count"], report["caveats"]) == (name != first, [])


def test_a_fill_that_the_log_missed_goes_back_to_its_turn(shell):
    (bid1, ask1), (bid2, ask2) = (fill("z", *each).splitlines(True) for each in (("a", 5), ("b", 1)))
    fills = bid1 + bid2 + ask2.replace(" 8 ", " 8 34=4 ") + ask1.replace(" 8 ", " 8 34=3 43=Y ")
    assert not check(shell, TWO_ASKS + new("B", "z", 1, 6) + fills, "--strict")["findings"]


def again(request, flag, number):
    """PossDup repeats the request's sequence number, and PossResend takes the next."""
    return request.replace("11=", f"34={number} 43=Y 11=" if flag == 43 else "97=Y 11=")


ORDER, MASS = ask("a", ""), "A q 11=c 530=7\n"
REDUCE = REPLACE.replace("38=9", "38=4")
# The request, its answer, the rejection of its second sending, and whether ask a is then there to trade.
RESENDS = [
    (ORDER, acknowledged("a"), "A 8 11=a 37=NONE 150=8 39=8 103=6", True),
    (ORDER, acknowledged("a"), "A 8 11=a 37=A 150=8 39=8", True),
    (ORDER, "", "A 8 11=a 37=NONE 150=8 39=8 103=6\n" + acknowledged("a"), True),
    (ORDER, "", "A 8 11=a 37=A 150=8 39=0\n" + acknowledged("a"), True),
    (ORDER, "", "A 8 11=a 37=NONE 150=8 39=8", False),
    (REDUCE, REPLACED, "A 8 11=c 37=A 150=8 39=8", True),
    (REPLACE.replace("44=10", "44=11"), REPLACED, "A 3 45=2", False),
    (REPLACE.replace("44=10", "44=11"), "", "A 9 11=c 41=a 434=2 102=6\n" + REPLACED, False),
    (CANCEL, CANCELLED, "A 9 11=c 41=a 434=1", False),
    (CANCEL, "", "A 9 11=c 41=a 434=1 102=6\n" + CANCELLED, False),
    (CANCEL, "", "A 8 11=c 37=A 150=8\nA 8 11=c 37=A 150=8", True),
    (MASS, "A r 11=c 531=7\n", "A r 11=c 531=0", False),
    (MASS, "A r 11=c 531=7\n", "A j 372=q 379=c", False),
]


@pytest.mark.parametrize("flag", [43, 97])
@pytest.mark.parametrize(("sent", "answer", "rejection", "is_live"), RESENDS)
def test_the_rejection_of_a_second_sending_leaves_the_first(shell, flag, sent, answer, rejection, is_live):
    before = "" if sent == ORDER else new("A", "a", 2, 5)
    script = before + sent + answer + again(sent, flag, 1 + bool(before)) + rejection.strip() + "\n" + BID
    report = check(shell, script)
    assert (bool(report["findings"]), report["caveats"]) == (is_live, [])


@pytest.mark.parametrize(("sent", "name"), [(ORDER, "a"), (REPLACE, "c"), (CANCEL, "c")])
def test_a_rejection_that_comes_twice_leaves_the_order(shell, sent, name):
    rejection = f"A 8 11={name} 37=A 150=8 39=8\n"
    script = new("A", "a", 2, 5) + sent + rejection + rejection.replace("11=", "97=Y 11=") + BID
    assert check(shell, script)["findings"]
    assert not check(shell, script + fill("z", "a", 2), "--strict")["findings"]


def sent_twice(sent, answer, flag):
    """Ask a, and a request that comes again after its answer, with a flag or none."""
    before = "" if sent == ORDER else new("A", "a", 2, 5)
    return before + sent + answer + (again(sent, flag, 1 + bool(before)) if flag else sent)


@pytest.mark.parametrize("flag", [43, 97, None])
@pytest.mark.parametrize("names", ["37=A", "41=a", "11=NONE 37=A"])
@pytest.mark.parametrize("times", [1, 2])
@pytest.mark.parametrize(("sent", "answer"), [(ORDER, acknowledged("a")), (REDUCE, REPLACED)])
def test_the_rejection_of_a_second_sending_may_name_only_the_order(shell, sent, answer, times, names, flag):
    script = sent_twice(sent, answer, flag) + f"A 8 {names} 150=8 39=8\n" * times + BID
    assert check(shell, script)["findings"]
    assert not check(shell, script + fill("z", "a", 2), "--strict")["findings"]


@pytest.mark.parametrize("flag", [43, 97, None])
def test_an_order_was_there_until_the_cancel_whose_second_sending_is_rejected(shell, flag):
    script = sent_twice(CANCEL, CANCELLED, flag).replace(CANCEL, BID + CANCEL, 1) + "A 8 37=A 150=8 39=8\n"
    assert check(shell, script)["findings"]


@pytest.mark.parametrize("flag", [43, 97])
def test_the_rejection_of_a_resent_replace_may_have_the_orders_first_id(shell, flag):
    assert check(shell, sent_twice(REDUCE, REPLACED, flag) + "A 8 11=a 37=A 150=8 39=8\n" + BID)["findings"]


@pytest.mark.parametrize("flag", [43, 97])
def test_the_rejection_of_a_resent_order_that_has_traded_confirms_no_cancel(shell, flag):
    script = new("A", "a", 2, 5) + BID + fill("z", "a", 2) + again(ORDER, flag, 1) + CANCEL + "A 8 37=A 150=8 39=8\n"
    assert check(shell, script + "A 9 11=c 41=a 434=1\n" + new("B", "y", 1, 1))["findings"]


@pytest.mark.parametrize("flag", [43, 97])
@pytest.mark.parametrize("rejection", ["A 9 37=A 102=6", "A 9 41=a 102=6", "A 8 37=A 150=8 103=6"])
@pytest.mark.parametrize(("sent", "answer"), [(REPLACE.replace("44=10", "44=11"), REPLACED), (CANCEL, CANCELLED)])
def test_a_duplicate_is_rejected_by_its_order_while_the_first_waits(shell, sent, answer, rejection, flag):
    report = check(shell, sent_twice(sent, "", flag) + rejection + "\n" + answer + BID)
    assert (report["findings"], report["caveats"]) == ([], [])


def test_of_two_cancels_the_later_is_the_duplicate(shell):
    script = new("A", "a", 2, 5) + CANCEL + BID + CANCEL + "A 9 37=A 434=1 102=6\n" + CANCELLED
    assert not check(shell, script, "--strict")["findings"]


@pytest.mark.parametrize("sent", [REPLACE.replace("44=10", "44=11"), CANCEL])
@pytest.mark.parametrize("times", [1, 2])
def test_a_report_that_names_only_the_order_rejects_the_request_that_waits(shell, sent, times):
    script = new("A", "a", 2, 5) + sent + "A 8 37=A 150=8 39=8\n" * times + BID
    assert check(shell, script)["findings"]
    assert not check(shell, script + fill("z", "a", 2), "--strict")["findings"]


def test_an_order_with_no_other_request_is_rejected_by_its_order_id(shell):
    assert not check(shell, new("A", "a", 2, 5) + "A 8 37=A 150=8 39=8\n" + BID, "--strict")["findings"]


def test_a_replace_that_is_confirmed_after_its_rejection_is_a_caveat(shell):
    script = new("A", "a", 2, 5) + REDUCE + "A 9 37=A 434=2\n" + REPLACED
    assert [each["kind"] for each in check(shell, script)["caveats"]] == ["restated"]


def test_a_cancel_of_a_resent_order_can_be_rejected_by_that_orders_id(shell):
    script = new("A", "a", 2, 5) + again(ORDER, 97, 1) + CANCEL + "A 9 11=a 37=A\n"
    assert not check(shell, script + BID + fill("z", "a", 2), "--strict")["findings"]


def test_a_second_sending_that_is_taken_after_the_first_is_rejected_is_a_caveat(shell):
    script = ORDER + again(ORDER, 97, 1) + "A 8 11=a 37=NONE 150=8 39=8\n" + acknowledged("a") + BID
    assert [each["kind"] for each in check(shell, script)["caveats"]] == ["unrequested"]


FILLS = fill("z", "a", 2, "150=F 31=10 17=e")  # both sides have one ExecID
OWN = FILLS.splitlines(True)[1]
COPIES = FILLS.replace("A 8", "COPY 8").replace("B 8", "COPY 8")
MARKED = COPIES.replace("17=", "797=Y 17=")


@pytest.mark.parametrize(
    "fills",
    [
        FILLS + OWN,
        FILLS + OWN.replace("17=", "97=Y 17="),
        FILLS + "A A 34=1 141=Y\n" + OWN.replace("17=", "34=1 97=Y 17="),
        FILLS + COPIES,
        COPIES + FILLS,
        FILLS + MARKED,
        MARKED + FILLS,
        MARKED,
        FILLS + MARKED.replace("17=e", "17=f"),
        FILLS + OWN.replace("A 8", "B 8"),
        FILLS + "A F 11=c 41=b\n" + "".join(f"{each} 8 11=c 37=B 150=4 39=4\n" for each in ("COPY", "A", "A")),
    ],
)
def test_a_report_counts_once(shell, fills):
    report = check(shell, TWO_ASKS + BID + fills, "--strict")
    assert (report["verdict"], report["trades"]) == ("match", 1)


@pytest.mark.parametrize("again", [FILLS.replace("17=e", "97=Y 17=f"), FILLS.replace("32=2", "32=1")])
def test_another_fill_is_not_a_repeat(shell, again):
    assert check(shell, TWO_ASKS + BID + FILLS + again)["findings"]


@pytest.mark.parametrize("says_for_whom", [True, False])
def test_a_client_is_the_firm_behind_the_hub(shell, says_for_whom):
    def order(firm, name):
        return f"A D 115={firm} 11=1 55=X 54=2 38=5 40=2 44=10\nA 8 128={firm} 11=1 37={name} 150=0\n"

    for cancel in ("A F 115=P 11=2 41=1\nA 8 128=P 11=2 37=A 150=4\n", "A q 115=P 11=2 530=7\nA r 128=P 11=2 531=7\n"):
        for name, firm in ("a", "P"), ("b", "Q"):
            script = order("P", "A") + order("Q", "B") + cancel + BID
            script += fill("z", name, 2).replace("A 8", f"A 8 128={firm}")
            script = script if says_for_whom else script.replace("128=P", "").replace("128=Q", "")
            report = check(shell, script)
            assert report["finding_count"] == (name == "a")
            assert name == "a" or not report["caveats"]


@pytest.mark.parametrize("mark", ["\1", "|", "^A"])
@pytest.mark.parametrize("tags", [(95, 96), (354, 355), (93, 89)])
def test_a_data_field_may_hold_what_looks_like_fields(shell, mark, tags):
    data = "k\00144=1\00110=000"
    script = TWO_ASKS.replace("55=X", f"{tags[0]}={len(data)} {tags[1]}={data} 55=X") + BID + fill("z", "a", 2)
    assert not verdict(shell, shell.file("fix.log", one_log(script, "4.4", mark)), "--strict")["findings"]
