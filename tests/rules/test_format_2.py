"""Rule sets in format 2 keep their meaning. The folders under format-2 are as released, and must never be refreshed."""

from pathlib import Path

import pytest

SAMPLES = Path(__file__).parent / "format-2"


@pytest.mark.parametrize("name", ["close-to-previous", "imbalance-value", "ramped-renewables"])
def test_a_released_folder_passes_its_own_scenarios(invoke, name):
    done = invoke("test", SAMPLES / name / "scenarios", "--rules", SAMPLES / name)
    assert done.status == 0, done.out + done.err
