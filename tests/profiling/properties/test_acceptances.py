from collections import Counter
from datetime import timedelta

from attrs import evolve
from hypothesis import given
from hypothesis import strategies as st
from pytest import approx

import semrules
from random_data import END, LENGTH, RAMPING, START, UNIT, at, markets

RULES = semrules.load_rules()
VERSIONS = st.sampled_from(
    [
        RULES,
        RULES,
        semrules.load_rules(parameters={"lag_time": 3}),
        semrules.load_rules("mod-15-18"),
        semrules.load_rules("part-b-v20"),
    ]
)
HALF_HOUR = timedelta(minutes=30)


def run(data, rules=RULES, start=START, end=END, **options):
    return semrules.profile(data, rules, start=start, end=end, **options)


def availability_mwh(data, start):
    """Availability changes on whole minutes, and each row holds until the next."""
    rows = sorted(data.outturn, key=lambda row: row.effective_time)
    minutes = [start + timedelta(minutes=minute) for minute in range(30)]
    return sum([row for row in rows if row.effective_time <= time][-1].outturn_availability for time in minutes) / 60


def fpn_mwh(data, start):
    """Worked out here from the records, so that the balance does not rest on the engine's own check."""
    if data.units[0].unit_type == "wind" and data.units[0].priority_dispatch:
        return availability_mwh(data, start)
    total = 0
    for row in data.fpn:
        first, last = max(row.from_time, start), min(row.to_time, start + HALF_HOUR)
        if first < last:
            share = (first + (last - first) / 2 - row.from_time) / (row.to_time - row.from_time)
            total += (row.from_mw + share * (row.to_mw - row.from_mw)) * (last - first) / timedelta(hours=1)
    return total


def unbalanced(data, result):
    accepted = Counter()
    for row in result.acceptances:
        accepted[row.period_start] += row.offer_mwh + row.bid_mwh
    return {
        row.period_start
        for row in result.dispatch_quantities
        if abs(fpn_mwh(data, row.period_start) + accepted[row.period_start] - row.quantity_mwh) > 1e-4
    }


def totals(result, key):
    sums = Counter()
    for row in result.acceptances:
        name = row.code, row.combination_code, row.effective_time, *key(row)
        sums[*name, "offer"] += row.offer_mwh
        sums[*name, "bid"] += row.bid_mwh
    return sums


def assert_same_totals(one, other):
    for key in one.keys() | other.keys():
        assert one[key] == approx(other[key], abs=2e-5), key


@given(markets(kinds=RAMPING))
def test_fpn_plus_volumes_is_the_dispatch_quantity_unless_a_psyn_outlives_a_desy(data):
    result = run(data)
    profiled = [row for row in result.decisions if row.outcome == "profiled"]
    excused = set()
    for row in profiled:
        before = [other for other in profiled if not other.pseudo and other.effective_time <= row.effective_time]
        if row.code == "PSYN" and any(
            other.code == "DESY" and other.effective_time == before[-1].effective_time for other in before
        ):
            excused.add(START + (row.effective_time - START) // HALF_HOUR * HALF_HOUR)
    assert unbalanced(data, result) <= excused
    assert all(row.rule == "balance/psyn-after-desy" for row in result.imbalances)


@given(markets(kinds=["wind"], codes=["WIND/CURL", "WIND/CURL", "WIND/CRLO"]))
def test_one_kind_of_limit_always_balances(data):
    assert not unbalanced(data, run(data))


@given(markets(kinds=["wind_without_priority"], codes=["MWOF"]))
def test_targets_without_limits_always_balance(data):
    assert not unbalanced(data, run(data))


@given(markets())
def test_every_period_that_does_not_balance_is_reported_with_a_cause(data):
    result = run(data)
    assert unbalanced(data, result) <= {row.period_start for row in result.imbalances}
    assert all(row.rule for row in result.imbalances)


@given(markets(), VERSIONS)
def test_six_pricing_periods_sum_to_their_settlement_period(data, rules):
    whole, parts = run(data, rules), run(data, rules, period=5)
    for index, row in enumerate(whole.dispatch_quantities):
        six = parts.dispatch_quantities[6 * index : 6 * index + 6]
        assert sum(part.quantity_mwh for part in six) == approx(row.quantity_mwh, abs=1e-5)

    def key(row):
        return (row.period_start - START) // HALF_HOUR, row.band

    assert_same_totals(totals(whole, key), totals(parts, key))


@given(markets())
def test_bands_sum_to_their_acceptance(data):
    # The same sets at the same times, so the same PCODs, but each with one band.
    times = {offer.effective_time for offer in data.offers}
    one_band = evolve(data, offers=[semrules.Offer(UNIT, time, "inc", 500, 1) for time in times])

    def key(row):
        return (row.period_start,)

    assert_same_totals(totals(run(data), key), totals(run(one_band), key))


def from_the_cut(data, cut):
    """Only what a settlement system would have in hand for the later window."""
    return evolve(
        data,
        instructions=[row for row in data.instructions if row.effective_time >= cut],
        fpn=[row for row in data.fpn if row.to_time > cut],
        outturn=[row for row in data.outturn if row.effective_time >= cut],
        offers=[row for row in data.offers if row.effective_time >= cut],
        meter=[row for row in data.meter if row.period_start >= cut],
    )


def rows_of(results, start=START):
    return (
        [row for result in results for row in result.dispatch_quantities if row.period_start >= start],
        [row for result in results for row in result.acceptances if row.period_start >= start],
        [row for result in results for row in result.imbalances if row.period_start >= start],
        [
            row
            for result in results
            for row in result.decisions
            if result.start <= row.effective_time < result.end and row.effective_time >= start
        ],
    )


@given(markets(), VERSIONS, st.sampled_from([30, 30, 5]), st.data())
def test_a_run_cut_at_any_boundaries_and_resumed_gives_the_same_rows(data, rules, period, choose):
    cuts = choose.draw(st.sets(st.integers(1, LENGTH // period - 1), min_size=1, max_size=4))
    parts, state, start = [], None, START
    for end in [*(at(cut * period) for cut in sorted(cuts)), END]:
        parts.append(run(from_the_cut(data, start) if state else data, rules, start, end, state=state, period=period))
        state, start = semrules.State.from_json(parts[-1].state.to_json()), end
    assert rows_of(parts) == rows_of([run(data, rules, period=period)])


@given(markets(), st.integers(1, LENGTH // 30 - 1))
def test_a_run_resumes_correctly_from_one_that_had_not_seen_what_came_next(data, periods):
    cut = at(periods * 30)
    early = evolve(data, instructions=[row for row in data.instructions if row.effective_time < cut])
    later = run(from_the_cut(data, cut), start=cut, state=run(early, end=cut).state)
    assert rows_of([later]) == rows_of([run(data)], cut)


@given(markets(), VERSIONS, st.integers(1, LENGTH // 30 - 1), st.booleans())
def test_later_input_changes_a_window_only_if_the_next_run_says_to_run_it_again(data, rules, periods, was_seen):
    cut = at(periods * 30)
    early = evolve(
        data,
        instructions=[row for row in data.instructions if row.effective_time < cut],
        fpn=[row for row in data.fpn if row.from_time < cut],
        outturn=[row for row in data.outturn if row.effective_time < cut],
        offers=[row for row in data.offers if row.effective_time < cut],
        meter=[row for row in data.meter if row.period_start < cut],
    )
    was, now = (data, early) if was_seen else (early, data)
    first = run(was, rules, end=cut)
    warnings = run(from_the_cut(now, cut), rules, start=cut, state=first.state).warnings
    is_warned = any("undoes one from before this window" in warning for warning in warnings)
    assert is_warned == (rows_of([first]) != rows_of([run(now, rules, end=cut)]))
