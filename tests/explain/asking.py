"""Asks cda-explain about a feed."""

import json


def answer(shell, content, *flags):
    found = shell.run("cda-explain", shell.file("feed", content), "--json", "-", *flags)
    assert found.code == 0, found.err
    return json.loads(found.out)


def told(shell, content, id, *flags):
    """Each event as "line: words (open, ahead)", with a ! if it lost its place, and then any breach."""
    return [
        f"{each['order_line']}: {each['event']} ({each['open']}, {each['ahead']})"
        + "!" * each["lost_place"]
        + (f" {each['breach']}" if each["breach"] else "")
        for each in answer(shell, content, "--order", id, *flags)["events"]
    ]


def queues(shell, content, time, *flags):
    book = answer(shell, content, "--book-at", time, *flags)
    return [[(each["id"], each["quantity"]) for each in book[side]] for side in ("bids", "asks")]


def refusal(shell, content, *flags):
    found = shell.run("cda-explain", shell.file("feed", content), *flags)
    assert (found.code, found.out) == (2, "")
    return found.err
