"""Recognises JSON and Key=Value files, whose first record may follow titles, and a prefix on its own line."""

import re
from collections.abc import Callable
from dataclasses import replace

from cda_check.sources.blocks import Text
from cda_check.sources.formats import dialect, framing, json_file, jsonl_file, pairs_file
from cda_check.sources.formats.framing import Frame
from cda_check.sources.formats.keyed_file import KeyedFile, Keys

Opener = Callable[[Text, Keys], KeyedFile]
_WORD_COLUMNS = [str(number) for number in range(1, 10)]
_FEWEST_CELLS = 3  # in a row of any log
_FEWEST_KNOWN = 2  # names, that are more than chance
_LOOKED_AT = 1 << 16  # bytes, in which the usual keys are counted


def recognise(sample: bytes, judge: dialect.Judge, header: Callable[[], dialect.Dialect | None]) -> Opener | None:
    """Returns how to open the file, or None if it is not one of these.

    `header` gives its best reading as delimited text, in which a cell or a title may hold JSON or pairs too.
    """
    as_json = framing.find(sample, jsonl_file.has_trace)
    as_json = as_json and _past_banner(sample, as_json, judge, _json_names)
    json_opener = as_json and _json(sample, as_json, judge)
    if as_json and json_opener and not as_json.titles and as_json.first.startswith((b"{", b"[{")):
        return json_opener
    as_pairs = _pairs_frame(sample)
    as_pairs = as_pairs and _past_banner(sample, as_pairs, judge, _names)
    if as_json and json_opener and not (as_pairs and _prefers_pairs(as_json, as_pairs, judge)):
        return None if _is_delimited(header(), judge, as_json) else json_opener
    return _pairs(sample, as_pairs, judge) if as_pairs and not _is_delimited(header(), judge, as_pairs) else None


def _json(sample: bytes, frame: Frame, judge: dialect.Judge) -> Opener | None:
    if json_file.begins(sample[frame.offset :]):
        return lambda text, keys: json_file.JsonFile(text, frame, keys)
    prefix = jsonl_file.prefix_of(frame.first)
    if prefix is None:  # the first record may be damaged, which the second shows
        lines = sample[frame.offset :][:_LOOKED_AT].splitlines()
        prefix = next((found for line in lines[1:2] if (found := jsonl_file.prefix_of(line.strip())) is not None), None)
    if prefix is None:
        return None
    return lambda text, keys: jsonl_file.JsonLines(text, _with_prefix(sample, frame, prefix, judge), keys)


def _pairs(sample: bytes, frame: Frame, judge: dialect.Judge) -> Opener:
    lines = sample[frame.offset :][:_LOOKED_AT].splitlines()[: dialect.MAX_TITLE_ROWS]
    separator = next(filter(None, map(pairs_file.separator_of, [frame.first, *lines])), b" ")
    frame = _with_prefix(sample, frame, pairs_file.prefix_of(frame.first), judge)
    return lambda text, keys: pairs_file.PairLines(text, frame, keys, separator)


def _pairs_frame(sample: bytes) -> Frame | None:
    """Returns the frame of a file of pairs. A banner may have one pair, if no record has that key."""
    frame = framing.find(sample, pairs_file.separator_of)
    if frame is None:
        return None
    used = set(pairs_file.keys_in(sample[frame.offset :][:_LOOKED_AT]))
    first = framing.find(sample, lambda line: any(key in used for key in pairs_file.keys_in(line)))
    return replace(first or frame, is_data=pairs_file.keys_in)


def _past_banner(sample: bytes, frame: Frame, judge: dialect.Judge, names_in: Callable[[bytes], list[str]]) -> Frame:
    """Takes a first record such as `version=1.2 pid=7` for a title.

    None of its names may be known or come again, and the next record must have known ones.
    """
    own = names_in(frame.first)
    if not own or judge(own).known or judge(_WORD_COLUMNS).has_command:
        return frame
    later = framing.find(sample, lambda line: line != frame.first and frame.is_data(line))
    if later is None or judge(names_in(later.first)).known < _FEWEST_KNOWN:
        return frame
    rest = sample[later.offset :][:_LOOKED_AT].splitlines()
    is_alone = set(own).isdisjoint(name for line in rest for name in names_in(line.strip()))
    return replace(later, is_data=frame.is_data) if is_alone else frame


def _with_prefix(sample: bytes, frame: Frame, prefix: bytes, judge: dialect.Judge) -> Frame:
    """Adds the prefix to a frame.

    Where a profile takes the command from the words before a record, a line of words alone, such as AUCTION, is a row.
    """
    if prefix and judge(_WORD_COLUMNS).has_command:
        frame = framing.find(sample, bool) or frame
    return replace(frame, prefix=prefix)


def _is_delimited(found: dialect.Dialect | None, judge: dialect.Judge, frame: Frame) -> bool:
    """Returns whether the file is delimited text after all.

    It is if its header serves, or stands above the first record and has known names or a row of its own there.
    """
    if found is None:
        return False
    fit = judge(found.names)
    if found.header is None:
        return fit.is_complete and not (found.is_paper and frame.first_line == found.first_line)
    cells_before = re.split(rb"[{=]", frame.first)[0].count(found.separator.encode())
    is_likely = fit.known >= _FEWEST_KNOWN or min(len(found.names) - 1, cells_before) >= _FEWEST_CELLS
    return fit.is_complete or (found.header.line < frame.first_line and len(found.names) > 1 and is_likely)


def _prefers_pairs(as_json: Frame, as_pairs: Frame, judge: dialect.Judge) -> bool:
    """Returns whether the pairs are the record, where JSON is one of their values, and not a logger's prefix."""
    if as_pairs.first_line != as_json.first_line:
        return as_pairs.first_line < as_json.first_line and judge(_names(as_pairs.first)).known >= _FEWEST_KNOWN
    prefix = jsonl_file.prefix_of(as_json.first) or b""
    return len(_names(prefix)) > 1 and judge(_names(prefix)).known >= judge(_json_names(as_json.first)).known


def _json_names(line: bytes) -> list[str]:
    """Returns the names in a line's object, or none if it is damaged."""
    try:
        return [name.decode(errors="replace") for name in jsonl_file.cells_of(line) if not name.isdigit()]
    except ValueError:
        return []


def _names(line: bytes) -> list[str]:
    return [key.decode() for key in pairs_file.keys_in(line)]
