"""A day in a dress: its records, and a run of cda-check or cda-explain on them."""

import io
import json
import shutil
from contextlib import redirect_stderr, redirect_stdout
from dataclasses import dataclass, replace
from pathlib import Path
from random import Random

from cda_check import cli
from tests.simulator import files, fix, rule_days, tables
from tests.simulator.tables import Record

ORDER_COLUMNS = ["command", "id", "quantity", "price"]
TRADE_COLUMNS = ["bid_id", "ask_id", "quantity", "price"]
REPORT_FILE, WRONG_FILE, HARM_FILE = "report.json", "wrong.csv", "harm.csv"


@dataclass
class Result:
    words: list  # the program, and its arguments
    code: int
    text: str
    report: dict | None


class Outfit:
    """`logs` has the records of each file. `answered` is the day that a FIX venue answers, if it is another."""

    def __init__(self, day, trades, dress, answered=None):
        self.day, self.dress = day, dress
        if dress.format == "fix":
            venue = fix.Venue(dress)
            self.logs = {"events": venue.play(day.rows, (answered or day).exchange.outcomes, trades)}
            self.names = venue.names
            return
        self.names = {dress.id(row.id): row.id for row in day.rows if row.id}
        orders, fills = tables.order_records(day, dress), tables.trade_records(trades, dress)
        if dress.shape == "reports" and dress.session == "rejects":
            tables.add_rejected_order(orders, fills, dress)
        for fill in fills if dress.trade_clock is not None else ():
            row = day.rows[min(max(0, int(fill.step)), len(day.rows) - 1)]
            fill["timestamp"] = dress.time(row.timestamp + dress.trade_clock, row.date)
        if dress.layout == "events":
            fills = [_as_event(fill) for fill in fills]
        merged = sorted([*orders, *fills], key=lambda record: record.step)
        for number, record in enumerate(merged if dress.order else [], 1):
            record["sequence"] = str(number)
        for records in (orders, fills) if dress.order == "shuffled" else ():
            Random(len(records)).shuffle(records)
        self.logs = {"events": merged} if dress.layout == "events" and fills else {"orders": orders, "trades": fills}

    def fills(self):
        """The records that report a fill."""
        records = self.logs.get("trades") or self.logs.get("events", [])
        if self.dress.format == "fix":
            return [each for each in records if each.get("150") == "F" and not each.keys() & {"43", "97", "797"}]
        is_fill = (lambda record: record["command"] == "trade") if "events" in self.logs else (lambda record: True)
        return [each for each in records if is_fill(each) and each.get("exec_type", "trade") == "trade"]

    def order_lines(self):
        """The line of each row of the day, by step, where the order log is one table in one file."""
        lines = {}
        for line, record in enumerate(self.logs.get("orders") or self.logs["events"], files.first_line(self.dress)):
            if record["command"] != "trade" and record.get("symbol") != tables.STRAY:
                lines[record.step] = line
        return lines

    def check(self, *more, damage=None, texts=None):
        """Writes the logs, and any other `texts` by file name, and checks them."""
        words = self._written(damage)
        for name, text in (texts or {}).items():
            Path(name).write_text(text)
        return _run("cda-check", *words, *self._checking_options(), "--max-findings", "0", *more)

    def explain(self, *question):
        return _run("cda-explain", *self._written(), *question)

    def _written(self, damage=None):
        """Writes the logs into the current folder, which it empties first. Returns the words that read them."""
        for path in Path().iterdir():
            shutil.rmtree(path) if path.is_dir() else path.unlink()
        least = {"orders": ORDER_COLUMNS, "events": ORDER_COLUMNS * (self.dress.format != "fix"), "trades": []}
        logs, profile = self.logs, []
        if self.dress.ids == "joined":
            logs, least["orders"] = _with_ids_apart(logs), ["command", "quantity", "price"]
            profile = ["--venue", "venue.toml"]
        paths = [
            files.write(name, records, self.dress, least[name] if records else TRADE_COLUMNS, (damage or {}).get(name))
            for name, records in logs.items()
        ]
        return [*paths, *profile, *self._rule_flags(), *self._reading_options()]

    def _rules(self):
        day, dress = self.day, self.dress
        rules = ({"update_quantity": "open"} if dress.format == "fix" else {}) | day.rules
        if day.has("quote_quantity"):
            rules.setdefault("lot_size", 1)
        if day.has("uncross", "resume"):
            rules.setdefault("auction_price", "any")
        if day.has("day") and dress.times != "integers":
            rules["day_ends"] = "00:00"
        return rules

    def _spelled(self, rules):
        """Returns each rule option's value as text, in this dress."""
        found = {name: str(value) for name, value in rules.items() if name != "symbols"}
        found |= {name: self.dress.quantity(rules[name], None) for name in rule_days.QUANTITIES if name in rules}
        if "reference_price" in rules:
            found["reference_price"] = self.dress.price(rules["reference_price"], None)
        if "market_makers" in rules:
            found["market_makers"] = ",".join(f"{owner}={share}" for owner, share in rules["market_makers"].items())
        if not self.day.has("owner") and self.dress.format != "fix":
            found.pop("self_trade", None)
        return found

    def _rule_flags(self):
        """Returns the words that give the rules. Those of single symbols need a profile, which flags would override."""
        rules = self._rules()
        if "symbols" not in rules:
            return [
                word for name, value in self._spelled(rules).items() for word in ("--" + name.replace("_", "-"), value)
            ]
        tables = {"rules": rules} | {f'symbols."{symbol}"': own for symbol, own in rules["symbols"].items()}
        with open("venue.toml", "a") as file:
            for title, own in tables.items():
                print(
                    f"[{title}]",
                    *(f'{name} = "{value}"' for name, value in self._spelled(own).items()),
                    sep="\n",
                    file=file,
                )
        return ["--venue", "venue.toml"]

    def _reading_options(self):
        dress = self.dress
        words = ["--sort"] * (dress.order == "shuffled") + ["--shared-sequence"] * (dress.order == "shared sequence")
        words += ["--partial"] * dress.is_partial
        words += ["--except-symbol", "O?D*"] * (dress.stray == "excepted") + ["--killed-on-arrival"] * dress.hides_kills
        words += ["--decimal", "point"] * (dress.format == "semicolons")
        words += ["--ignore", "mystery"] * (dress.unused == "mystery")
        words += ["--column", "trades.price="] * (dress.format == "paper")
        words += ["--ignore", "1", "--ignore", "2"] * (
            dress.wrapping == "prefix" and dress.format not in files.SEPARATORS
        )
        return words

    def _checking_options(self):
        dress = self.dress
        words = ["--engine", dress.engine, "--jobs", str(dress.jobs), *["--certify"] * dress.certifies]
        for kind in ("owner", "broker", "customer") if self.day.has_rule("allocation") else ():
            words += ["--allow", f"no-{kind}"] * (not self.day.has(kind))
        if dress.has_book:
            records, plain = (
                tables.book_records(self.day, dress),
                replace(dress, format="csv", layout="two files", wrapping=""),
            )
            words += ["--book", files.write("book", records, plain, ["id", "side", "quantity", "price", "symbol"])]
        if dress.writes:
            words += [
                "--junit",
                "junit.xml",
                "--html",
                "page.html",
                "--reproduce",
                "cases",
                "--write-wrong",
                WRONG_FILE,
            ]
            words += ["--write-harm", HARM_FILE] * (not dress.is_partial)
        if dress.writes and dress.stray in ("", "excepted"):
            words += ["--write-expected", "expected.csv"]
            is_plain = not (self.day.has("auction", "uncross", "halt") or self.day.has_rule("allocation"))
            words += ["--write-primitives", "primitives.csv"] * (is_plain and not self.day.has_rule("market", "rest"))
        return words


def _run(program, *words):
    words = [*words, "--json", REPORT_FILE]
    output = io.TextIOWrapper(io.BytesIO(), "utf-8")
    with redirect_stdout(output), redirect_stderr(output):
        code = cli.run(program, words)
    output.seek(0)
    report = json.loads(Path(REPORT_FILE).read_text()) if Path(REPORT_FILE).exists() else None
    return Result([program, *words], code, output.read(), report)


def _with_ids_apart(logs):
    """Splits each id over two columns, and writes the profile that joins them again."""
    split, lines = {}, {}
    for kind, records in logs.items():
        split[kind] = [Record(record.step, **record) for record in records]
        for record in split[kind]:
            for name in [name for name in record if name in tables.IDS]:
                record[f"{name}_firm"], record[f"{name}_count"] = record.pop(name).split(":")
                lines[f'{kind}.columns.{name} = {{ join = ["{name}_firm", "{name}_count"] }}\n'] = None
    Path("venue.toml").write_text("".join(lines))
    return split


def _as_event(fill):
    return Record(fill.step, command="trade", **{"id" if name == "order_id" else name: fill[name] for name in fill})
