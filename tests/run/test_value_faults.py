"""One bad value among sound ones is found, wherever it stands in its column."""

from datetime import UTC, datetime
from math import inf, nan

import pytest
from attrs import evolve

from semrules import Instruction
from semrules._run.checks import value_faults

SOUND = [Instruction("GU_1", datetime(2024, 1, 15, hour, tzinfo=UTC), "MWOF", 10.0 * hour) for hour in range(3)]


@pytest.mark.parametrize("place", range(3))
@pytest.mark.parametrize(
    ("column", "value"),
    [
        *(("target_level", value) for value in (nan, inf, -1e9, True, "5")),
        *(("code", value) for value in (None, "", ["MWOF"])),
        ("issue_time", datetime(1, 1, 1, tzinfo=UTC)),
    ],
)
def test_one_bad_value_is_found(column, value, place):
    rows = [*SOUND[:place], evolve(SOUND[place], **{column: value}), *SOUND[place + 1 :]]
    assert [fault.column for fault in value_faults(rows)] == [column]
