"""Every table format, in the order in which a file's content is tried against them. A new one is a line in FORMATS."""

import codecs
import re
from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

from cda_check.model import InputError
from cda_check.sources.archives import kind_of
from cda_check.sources.blocks import Text
from cda_check.sources.encodings import encoding_of
from cda_check.sources.formats import dialect, framing, json_file, jsonl_file, keyed_formats
from cda_check.sources.formats.csv_file import CsvFile
from cda_check.sources.formats.fix_file import is_fix
from cda_check.sources.formats.keyed_file import Keys
from cda_check.sources.formats.paper_file import PaperTrades
from cda_check.sources.signatures import is_dbn, is_itch, is_parquet
from cda_check.sources.source import Source
from cda_check.sources.table import Table, Wanted

OPEN_JSON = "--in-progress needs each JSON record on a line of its own, in no array; check this file once it is whole"


@dataclass
class Candidate:
    """A file whose format is not known yet. Each look at it is taken once, when a format first asks."""

    source: Source
    judge: dialect.Judge
    encoding: str | None
    has_header: bool
    keys: Keys  # of earlier parts, where lines name their own cells

    @cached_property
    def start(self) -> bytes:
        return self.source.start()

    @cached_property
    def text(self) -> Text:
        return Text(self.source, self.encoding)

    @cached_property
    def sample(self) -> bytes:
        return self.text.start(dialect.SAMPLE)

    @cached_property
    def line(self) -> bytes:
        return first_line(self.sample)

    @cached_property
    def found(self) -> dialect.Dialect | None:
        return dialect.find(self.sample, self.judge, self.has_header)

    @cached_property
    def keyed(self) -> keyed_formats.Opener | None:
        return keyed_formats.recognise(self.sample, self.judge, lambda: self.found)


class Format(NamedTuple):
    """A test of whether a file is in a format, and how to open it if so."""

    fits: Callable[[Candidate], object]
    open: Callable[[Candidate], Table | None] | str  # or why such a file is refused. A blank file opens as None


def open_table(file: Candidate) -> Table | None:
    """Opens the file as the first format that fits. Returns None if it is blank, and raises if it is refused."""
    found = next(each for each in FORMATS if each.fits(file))
    if isinstance(found.open, str):
        raise InputError(file.source.name, found.open)
    return found.open(file)


def why_not_in_progress(source: Source, encoding: str | None) -> str | None:
    """Returns why the file cannot be read while it is being written, or None if it can."""
    whole = "check it once it is whole, without --in-progress or --follow"
    if source.compression == "zip":
        return f"a zip archive lists its files at its end; {whole}"
    start = source.start_so_far()
    if is_parquet(start):
        return f"a Parquet file describes its rows at its end; {whole}"
    text = start.decode(encoding_of(start, encoding), errors="ignore").removeprefix("\ufeff")
    return OPEN_JSON if re.match(r"\s*\[(\s*\{|[ \t]*[\r\n])", text) else None


def first_line(sample: bytes) -> bytes:
    """Returns the first line that is neither blank nor a comment."""
    found = re.search(rb"^[ \t]*([^#\s].*?)\r?$", sample.removeprefix(codecs.BOM_UTF8), re.MULTILINE)
    return found[1] if found else b""


def _parquet(file: Candidate) -> Table | None:
    from cda_check.sources.formats.parquet_file import ParquetFile  # slow to import

    table = ParquetFile(file.source.name, file.source.unpacked())
    return table if table.names else None


def _is_binary(file: Candidate) -> bool:
    return b"\0" in file.sample[:512] or (file.sample.endswith(b"PAR1") and b"\0" in file.sample)


def _keyed(file: Candidate) -> Table | None:
    frame = framing.find(file.sample, jsonl_file.has_trace) if file.source.is_in_progress() else None
    if frame and json_file.begins(file.sample[frame.offset :]):
        raise InputError(file.source.name, OPEN_JSON)
    table = file.keyed(file.text, file.keys) if file.keyed else None
    is_first_line = file.source.may_stop_in_a_row and len(file.sample.splitlines()) == 1
    if table and is_first_line and not file.judge(table.names)[1]:  # a banner, which only the rows after it show up
        file.source.open_line = 1
        return None
    return table if table and (table.names or next(table.pieces(Wanted([])), None)) else None


def _has_nameless_json(file: Candidate) -> bool:
    return bool(re.match(rb'\[\s*(\[|"[^"]*"\s*,.*\]$|[-\d.]+\s*,.*\]$|$)', file.line)) and not _is_headed(file)


def _has_python_dicts(file: Candidate) -> bool:
    return bool(re.search(rb"\{'\w+': .*\}\]?$", file.line)) and not _is_headed(file)


def _is_headed(file: Candidate) -> bool:
    return bool(file.found and file.judge(file.found.names).is_complete)


def _delimited(file: Candidate) -> Table | None:
    found = file.found
    if found is None and len(file.sample) < dialect.SAMPLE:
        return None
    if found is None or (found.offset == dialect.SAMPLE and found.header):
        cause = f"no header ends in the first {dialect.SAMPLE >> 20} MiB, the limit; check the file's line ends"
        raise InputError(file.source.name, cause, 1)
    if file.source.may_stop_in_a_row and _is_only_a_beginning(file, found):
        file.source.open_line = 1
        return None
    return PaperTrades(file.text, found) if found.names is dialect.PAPER_TRADES else CsvFile(file.text, found)


def _is_only_a_beginning(file: Candidate, found: dialect.Dialect) -> bool:
    """Returns whether the file has nothing but titles so far, or a header that stops within quotes."""
    if not found.header or file.judge(found.names).is_complete or len(file.sample) == dialect.SAMPLE:
        return False
    is_open = "".join(found.header.lines).count('"') % 2 and found.offset == len(file.sample)
    return bool(is_open) or dialect.has_only_titles(file.sample)


FORMATS = (
    Format(lambda file: is_parquet(file.start), _parquet),
    Format(
        lambda file: is_dbn(file.start) or is_itch(file.start),
        "this is a market data feed; give it alone, with no other log and no profile",
    ),
    Format(lambda file: file.start[257:262] == b"ustar", "this is a tar archive; unpack it, and give its files"),
    Format(lambda file: kind_of(file.start), "this is an archive within an archive; unpack the outer one first"),
    Format(_is_binary, "this is not text or Parquet, or it is damaged; save it as one of those"),
    Format(lambda file: is_fix(file.line), "this is a FIX log; give it alone, or a folder that has only such logs"),
    Format(
        lambda file: re.match(rb"(?i)<(\?xml|!doctype|html)", file.line),
        "this is XML or HTML, which is not read; save it as CSV, JSON or Parquet",
    ),
    Format(lambda file: file.keyed, _keyed),
    Format(_has_nameless_json, "this JSON has lists of values with no names; expected an object for each row, or CSV"),
    Format(_has_python_dicts, "these lines are Python's dicts, which are not JSON; write each with json.dumps"),
    Format(lambda file: True, _delimited),
)
