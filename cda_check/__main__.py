"""`python -m cda_check` is `cda-check`."""

from cda_check.cli import cda_check

cda_check()
