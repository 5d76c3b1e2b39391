"""Wind limits and holds in any order, against the separate calculation in by_the_minute.py."""

from collections import Counter
from datetime import UTC, datetime, timedelta
from itertools import pairwise

from hypothesis import example, given
from hypothesis import strategies as st

import semrules
from by_the_minute import LIMITS, PERIOD, RELEASES, Case, calculate

RULES = semrules.load_rules("npdr-draft")
MINUTE = timedelta(minutes=1)
LENGTH = 120
MIDNIGHT = datetime(2024, 1, 16, tzinfo=UTC)
RELEASE_OF = {limit: release for release, limit in RELEASES.items()}

# From a window that ends at midnight to one that starts after it. Some cross 23:00, when the Trading Day changes.
STARTS = st.integers(-4, 1).map(lambda periods: MIDNIGHT + periods * PERIOD * MINUTE)
# The minutes at which a run stops, and the next carries on from its state.
RESUMPTIONS = st.sets(st.sampled_from(range(PERIOD, LENGTH, PERIOD)), max_size=2).map(sorted)
# Boundaries are favoured, and the levels are few, so that ties are common.
MINUTES = st.integers(-40, LENGTH - 1) | st.sampled_from(range(-PERIOD, LENGTH, PERIOD))
LEVELS = st.sampled_from(range(10, 121, 10))
INSTRUCTIONS = st.one_of(
    st.tuples(st.just("MWOF"), LEVELS),
    st.tuples(st.sampled_from(LIMITS), LEVELS | st.just(0)),
    st.tuples(st.sampled_from(list(RELEASES)), st.just(0)),
)


@st.composite
def steps(draw, levels):
    return {0: draw(levels)} | draw(st.dictionaries(st.integers(1, LENGTH - 1), levels, max_size=3))


@st.composite
def any_order(draw):
    instructions = draw(st.dictionaries(MINUTES, INSTRUCTIONS, min_size=draw(st.sampled_from([1, 6])), max_size=14))
    priority_dispatch = draw(st.sampled_from([False, False, True]))
    levels = st.sampled_from(range(0, 121, 5))
    return Case(priority_dispatch, dict(sorted(instructions.items())), draw(steps(levels)), draw(steps(levels)))


@st.composite
def nested(draw):
    """Limits and holds that open ever lower from 100 MW, and end in reverse. A hold ends by a MWOF back up."""
    priority_dispatch = draw(st.sampled_from([False, False, True]))
    codes = draw(st.permutations(LIMITS if priority_dispatch else [*LIMITS, "MWOF", "MWOF", "MWOF"]))
    depth = draw(st.integers(1, len(codes)))
    targets = sorted(draw(st.sets(st.sampled_from(range(10, 100, 10)), min_size=depth, max_size=depth)), reverse=True)
    openings, endings = [], []
    for code, (above, target) in zip(codes[:depth], pairwise([100, *targets]), strict=True):
        openings.append((code, target))
        endings.insert(0, (code, above) if code == "MWOF" else (RELEASE_OF[code], 0))
    minutes = sorted(draw(st.sets(MINUTES, min_size=2 * depth, max_size=2 * depth)))
    # Without priority dispatch, availability below the FPN would part the two sides by itself.
    availability = draw(steps(LEVELS if priority_dispatch else st.sampled_from([100, 110, 120])))
    return Case(priority_dispatch, dict(zip(minutes, openings + endings, strict=True)), {0: 100}, availability)


def plain(instructions, fpn=100, availability=100):
    """A unit without priority dispatch, whose FPN and availability do not vary."""
    return Case(False, instructions, {0: fpn}, {0: availability})


def records(case, start):
    def at(minute):
        return start + minute * MINUTE

    def instruction(minute, code, target):
        if code == "MWOF":
            return semrules.Instruction("GU_1", at(minute), code, target)
        return semrules.Instruction("GU_1", at(minute), "WIND", target, combination_code=code)

    technical = {"registered_capacity": 120, "maximum_generation": 120}
    return semrules.Data(
        units=[semrules.Unit("GU_1", "wind", technical, priority_dispatch=case.priority_dispatch)],
        instructions=[instruction(minute, *what) for minute, what in case.instructions.items()],
        fpn=[
            semrules.Fpn("GU_1", at(first), case.fpn[first], at(last), case.fpn[first])
            for first, last in pairwise([*sorted(case.fpn), LENGTH])
        ],
        outturn=[semrules.Outturn("GU_1", at(minute), mw) for minute, mw in case.availability.items()],
    )


def run(case, start, resumptions):
    """The result of each run, where every run but the first starts from the saved state of the one before."""
    data, state, results = records(case, start), None, []
    for first, last in pairwise([0, *resumptions, LENGTH]):
        result = semrules.profile(data, RULES, start=start + first * MINUTE, end=start + last * MINUTE, state=state)
        state = semrules.State.from_json(result.state.to_json())
        results.append(result)
    return results


def in_mw_minutes(results, start):
    """The engine's quantities and volumes, in the form that `calculate` gives."""
    quantities, volumes = {}, Counter()
    for result in results:
        for row in result.dispatch_quantities:
            quantities[(row.period_start - start) // MINUTE] = round(row.quantity_mwh * 60, 2)
        for row in result.acceptances:
            period, effective = (row.period_start - start) // MINUTE, (row.effective_time - start) // MINUTE
            volumes[period, row.combination_code or row.code, effective, "offer"] += row.offer_mwh * 60
            volumes[period, row.combination_code or row.code, effective, "bid"] += row.bid_mwh * 60
    return quantities, {key: round(volume, 2) for key, volume in volumes.items() if volume}


@given(any_order(), STARTS, RESUMPTIONS)
# A release that lifts nothing does not bar the first PISP, even while a limit of the other kind is open.
@example(plain({-20: ("MWOF", 60), -10: ("CURL", 80), 0: ("LCLO", 0)}), MIDNIGHT, [])
# The PISP at 30 ends the hold at 100 MW, so that hold cannot bar the PISP at 60.
@example(plain({1: ("CURL", 70), 2: ("MWOF", 40), 3: ("MWOF", 100), 4: ("CRLO", 0), 40: ("LOCL", 80)}), MIDNIGHT, [])
def test_quantities_and_volumes_are_those_worked_out_by_the_minute(case, start, resumptions):
    assert in_mw_minutes(run(case, start, resumptions), start) == calculate(case, LENGTH)


@given(nested(), STARTS, RESUMPTIONS)
# A hold from before the run keeps its volume when the limit at its level is released at the very start.
@example(plain({-3: ("LOCL", 20), -2: ("MWOF", 10), -1: ("MWOF", 20), 0: ("LCLO", 0)}), MIDNIGHT, [])
def test_what_opens_downwards_and_ends_in_reverse_balances_with_no_offer(case, start, resumptions):
    results = run(case, start, resumptions)
    assert [row for result in results for row in result.imbalances] == []
    assert [row for result in results for row in result.acceptances if row.offer_mwh] == []
    assert in_mw_minutes(results, start) == calculate(case, LENGTH)


@given(any_order(), STARTS, RESUMPTIONS)
# A hold ties with a limit, so availability caps the quantity, and the FPN is lower still.
@example(plain({1: ("CURL", 80), 2: ("MWOF", 80)}, fpn=20, availability=50), MIDNIGHT, [])
# The released limit that parts the two sides dates from the run before.
@example(plain({1: ("MWOF", 60), 2: ("CURL", 70), 3: ("CRLO", 0), 30: ("CRLO", 0)}), MIDNIGHT, [30])
def test_every_imbalance_has_a_named_cause(case, start, resumptions):
    results = run(case, start, resumptions)
    assert [row for result in results for row in result.imbalances if row.rule is None] == []
