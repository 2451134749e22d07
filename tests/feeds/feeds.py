"""Small feeds, written by hand."""

import json
from pathlib import Path

from bench import venue, wire
from bench.venue import LAST, Record

SECOND = 10**9
_FLAGS = {"snapshot": 32, "gap": 4, "top": 64, "level": 16}


def records(script):
    """Events are split by semicolons and their records by commas: `A B 1 5@100; T A 2 5@100, F B 1 5@100`.

    A record is an action, a side, an id, and a size at a price. `>N` is a new id, `#N` an instrument, and `+N` a wait
    of so many seconds. The records of an event share a time.
    """
    found, time = [], 34_200 * SECOND
    for event in script.split(";"):
        time += 1000
        for text in event.split(","):
            action, side, id, *rest = *text.split(), "N", "0"
            record = Record(action, side, int(id) if id.isdigit() else 0)
            for word in rest[:-2]:
                size, _, price = word.partition("@")
                if word[0] == "+":
                    time += int(word) * SECOND
                elif word[0] in ">#":
                    record = record._replace(**{"new_id" if word[0] == ">" else "instrument": int(word[1:])})
                elif word in _FLAGS:
                    record = record._replace(flags=_FLAGS[word])
                else:
                    record = record._replace(size=int(size), price=int(price) if price else None)
            found.append(record._replace(time=time))
        found[-1] = found[-1]._replace(flags=found[-1].flags | LAST)
    return found


def dbn(found, publisher=1):
    return wire.dbn_header(publisher) + b"".join(wire.dbn(each, publisher) for each in found)


def csv(found, publisher=1):
    return (wire.CSV_HEADER + "".join(wire.csv(each, publisher) for each in found)).encode()


def itch(found):
    return b"".join(map(wire.itch, found))


def nasdaq_mbo(found):
    return dbn(venue.as_mbo(found), 2)


def lobster(found):
    rows = []
    for each in found:
        time, direction = f"{each.time / SECOND:.9f}", 1 if each.side == "B" else -1
        price = (1 if each.side == "T" else -1) if each.action == "H" else 100 * (each.price or 0)
        kinds = {"A": "1", "X": "2", "D": "3", "E": "4", "C": "4", "P": "5", "H": "7", "U": "31"}[each.action]
        for kind, id in zip(kinds, (each.id, each.new_id), strict=False):
            rows.append(f"{time},{kind},{id},{each.size},{price},{direction}\n")
    return "".join(rows).encode()


def report(shell, content, *flags):
    path = content if isinstance(content, Path) else shell.file("feed", content)
    found = shell.run("cda-check", path, "--json", "-", "--max-findings", 0, *flags)
    assert found.code in (0, 1), found.err
    document = json.loads(found.out)
    assert found.code == (document["verdict"] == "mismatch") == bool(document["findings"])
    return document


def outcome(shell, content):
    """Each finding's rule and record, and the executions that were not judged."""
    document = report(shell, content)
    found = [f"{each['rule']} {each['order_line']}" for each in document["findings"]]
    return ", ".join(found + [f"{count} {reason}" for reason, count in document["not_judged"].items() if count])


def caveats(shell, content):
    return {each["kind"] for each in report(shell, content)["caveats"] if not each["asked"]}


def error(shell, content, *flags):
    found = shell.run("cda-check", shell.file("feed", content), *flags)
    assert (found.code, found.out) == (2, "")
    return found.err
