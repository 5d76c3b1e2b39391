"""Every scenario that comes with an example proposal passes."""

from pathlib import Path

import pytest

PROPOSALS = Path(__file__).parents[3] / "fixtures/proposals"
SCENARIOS = sorted(PROPOSALS.rglob("*.scenario.yaml"))


def test_scenarios_are_found():
    assert len(SCENARIOS) >= 7


@pytest.mark.parametrize("file", SCENARIOS, ids=lambda file: file.name)
def test_its_scenarios_pass(invoke, file):
    result = invoke("test", file)
    assert result.status == 0, result.out + result.err
