import os
from dataclasses import astuple
from pathlib import Path

import pytest

from cda_check.model import InputError
from cda_check.report.inputs import with_inputs
from tests.conftest import posix
from tests.report.incident import incident

ABC = "ba7816bf8f01cfea414140de5dae2223b00361a396177a9cb410ff61f20015ad"  # the SHA-256 of "abc"


def described(*paths):
    return [astuple(file) for file in with_inputs(incident(), paths).inputs]


def test_each_file_and_each_part_is_listed_once():
    Path("parts").mkdir()
    names = ["log.csv", *(os.path.join("parts", name) for name in ("2.csv", "10.csv"))]
    for name in (*names, "parts/_SUCCESS"):
        Path(name).write_text("abc")
    assert described("log.csv", Path("parts"), "log.csv") == [(name, 3, ABC) for name in names]


@posix
def test_a_pipe_is_not_opened_again():
    os.mkfifo("pipe")
    assert described("pipe", "-") == [("pipe", None, None), ("standard input", None, None)]


def test_a_file_that_has_gone_is_refused():
    with pytest.raises(InputError, match=r"gone\.csv.*cannot be read again"):
        described("gone.csv")
