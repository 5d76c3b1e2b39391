"""Run a case whole, and check that cutting it into runs that resume from saved state changes nothing."""

import pytest
from attrs import evolve

import semrules
from cases import at


def _numbers(results):
    found = {}
    for result in results:
        found |= {(row.period_start,): row.quantity_mwh for row in result.dispatch_quantities}
        for row in result.acceptances:
            key = row.period_start, row.effective_time, row.code
            found[key] = found.get(key, 0) + row.offer_mwh + row.bid_mwh
    return {key: value for key, value in found.items() if value is None or abs(value) > 1e-5}


def whole_and_resumed(case, rules, start="07:00", end="13:00"):
    """Each half hour is a run, and has only the outturn rows and instructions that are new to it."""
    start, end = at(start), at(end)
    whole = semrules.profile(case, rules, start=start, end=end)
    parts, state = [], None
    for first in (row.period_start for row in whole.dispatch_quantities):
        last = first + (at("00:30") - at("00:00"))
        own = evolve(
            case,
            instructions=[row for row in case.instructions if not state or first <= row.effective_time],
            outturn=[
                row for row in case.outturn if row.effective_time < last and (not state or first <= row.effective_time)
            ],
        )
        parts.append(semrules.profile(own, rules, start=first, end=last, state=state))
        state = semrules.State.from_json(parts[-1].state.to_json())
    assert _numbers(parts) == pytest.approx(_numbers([whole]), abs=1e-5)
    listed = [[row for row in one.decisions if not row.outcome.endswith("_window")] for one in (whole, *parts)]
    assert listed[0] == [row for rows in listed[1:] for row in rows]
    return whole
