"""Opening the logs of a check."""

import pytest

from cda_check import CheckError, check


def test_a_check_with_no_order_log_is_refused():
    with pytest.raises(CheckError, match="no order log"):
        check(None)
