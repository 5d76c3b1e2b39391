"""The curves that a part carries when asked."""

from datetime import date
from pathlib import Path

import pytest
from attrs import evolve

from semrules import load_rules, read_data
from semrules._run.planning import plan

FIXTURES = Path(__file__).parents[3] / "fixtures"


def parts(rules, **options):
    return list(plan(read_data(FIXTURES / "market-day"), load_rules(rules), day=date(2024, 1, 15), **options).parts())


def test_detail_is_off_unless_asked_for_and_changes_no_row():
    assert [evolve(part, day=None, stages=None) for part in parts("npdr-draft", detail=True)] == parts("npdr-draft")


@pytest.mark.parametrize("rules", ["npdr-draft", FIXTURES / "proposals/bids-within-availability"])
def test_the_strips_have_the_area_of_the_accepted_volumes(rules):
    found = [part for part in parts(rules, detail=True) if part.acceptances]
    assert found
    for part in found:
        for side, column in (("offer", "offer_mwh"), ("bid", "bid_mwh")):
            strips = [strip for one in part.stages.volumes for strip in getattr(one, side).areas]
            mwh = sum((b.mean - a.mean) * (a.end - a.start) / 60 for a, b in strips)
            assert mwh == pytest.approx(sum(getattr(row, column) for row in part.acceptances), abs=1e-3)
