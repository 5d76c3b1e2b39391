"""What must hold on any input under the proposals that change motion, limits and closing.

Set SEMRULES_SEEDS to try more inputs.
"""

import os
from bisect import bisect_right
from functools import cache
from itertools import pairwise
from pathlib import Path
from random import Random

import pytest
from attrs import evolve

import cases
import semrules
from random_data import CODES, END, LENGTH, START, UNIT, at
from replays import check_same, write_data
from rule_folders import write_rules
from seeded_markets import STORED_ENERGY, market

PROPOSALS = Path(__file__).parents[3] / "fixtures/proposals"
SEEDS = range(int(os.environ.get("SEMRULES_SEEDS", "3")))
LIMITS = CODES["wind"]

# Uses of the vocabulary that no example proposal makes: what each extends, and its files.
VARIANTS = {
    "late-by-the-hour": (
        PROPOSALS / "late-instructions",
        {"a": "table: timing\namend: [{id: issued-late, when: target > 50, then: {takes_effect_at: time + target}}]"},
    ),
    "reissued": (
        "npdr-draft",
        {
            "a": """
            table: suitability
            rows:
              - id: reissued
                says: Later, and lower.
                cites: None
                when: code == 'MWOF' and target == 70
                then: {follow_with: {code: MWOF, at: time + 45, target: 55, unless: []}, outcome: ignore}
            """
        },
    ),
    "deferred": (
        "npdr-draft",
        {
            "a": """
            table: suitability
            rows:
              - {id: stop, says: A., cites: B, match: {code: DESY}, when: time_on < 150,
                 then: {defer: {until: time + 150 - time_on}}}
              - {id: start, says: A., cites: B, match: {code: [SYNC, MWOF]}, when: time_off < 100,
                 then: {defer: {until: time + 100 - time_off, unless: [DESY, FAIL]}}}
              - {id: slow, says: A., cites: B, match: {code: MWOF}, when: target > 60,
                 then: {defer: {until: time + 40, unless: MWOF}}}
            """
        },
    ),
    "watched": (
        "npdr-draft",
        {
            "a": """
            table: moves
            rows:
              - {id: short, says: A., cites: B, match: {code: MWOF}, when: target > 0,
                 then: {follow_with: {code: TRIP, when_zero: 'first(availability - target, 1)'}}}
              - {id: due, says: A., cites: B, match: {code: DESY},
                 then: {follow_with: {code: SYNC, when_zero: 'first(55 - fpn, 1)', unless: SYNC}}}
            """
        },
    ),
    "rationed": (
        "npdr-draft",
        {
            "a": """
            table: moves
            rows:
              - id: rationed
                says: A limit whose size and start depend on energy, where the profile follows availability.
                cites: None
                when: code == 'CURL' and given(energy_since_previous)
                then: {follow_with: {code: CURL, after_energy: 40, target: energy_since_previous / 2, unless: []}}
            """
        },
    ),
    "time-on-fpn": (
        PROPOSALS / "return-to-fpn",
        {
            "a": """
            table: lag
            rows:
              - id: by-time-on
                before: no-lag
                says: The lag shows how long the unit has been on or off.
                cites: None
                then: {lag: "first(time_on, time_off, 7) / 20"}
            """
        },
    ),
    "raised-to-availability": (
        "npdr-draft",
        {
            "a": """
            table: profiling
            amend:
              - id: dispatchable
                then: {under_hold: "max(target, first(outturn_availability, 0) * 0.5) if target > 0 else target"}
            """
        },
    ),
    "ramping-to-availability": (
        "npdr-draft",
        {
            "a": """
            table: profiling
            amend:
              - id: dispatchable
                then:
                  under_hold: "min(target, first(outturn_availability, target)) if code == 'MWOF' else target"
                  ramps_after_steps: true
            """
        },
    ),
    "ramping-under-limits": (
        PROPOSALS / "ramped-renewables",
        {"a": "table: profiling\namend: [{id: ramping-under-limits, then: {ramps_after_steps: true}}]"},
    ),
    "stepping-generator": (
        "npdr-draft",
        {
            "a": "table: profiling\namend: [{id: dispatchable, then: {motion: steps}}]",
            "b": "table: moves\nremove: [mxon, mxof]",
        },
    ),
    "lowest-holder": (
        PROPOSALS / "ramped-renewables",
        {"a": "table: acceptances\namend: [{id: limit, then: {after_release: {which: lowest}}}]"},
    ),
    "highest-first": (
        PROPOSALS / "ramped-renewables",
        {"a": "table: acceptances\namend: [{id: limit, then: {rank: -target}, remove: [then.after_release]}]"},
    ),
    "other-codes": (
        "npdr-draft",
        {
            "a": """
            table: acceptances
            amend:
              - {id: mxon, then: {closed_to_as: DESY}}
              - {id: mwof, then: {close_to: [{profile_of: DESY}, {profile_of: MWOF}, {profile_of: PISP}, fpn]}}
            """
        },
    ),
    "always-previous": (
        "npdr-draft",
        {
            table: f"table: {table}\namend:\n"
            + "".join(f"  - {{id: {row}, then: {{close_to: [previous_acceptance]}}}}\n" for row in rows.split())
            for table, rows in {
                "acceptances": "mwof pgen mxon mxof sync desy trip limit",
                "pseudo": "psyn pmwo pdes pmxn pmxf pisp poff pcod",
            }.items()
        },
    ),
}
CASES = [
    ("ramped-renewables", "wind", None),
    ("ramped-renewables", "solar_without_priority", CODES["wind_without_priority"]),
    ("limits-on-generators", "generator", CODES["generator"] + LIMITS),
    ("dwell-either-way", "generator", None),
    ("close-to-previous", "generator", None),
    ("close-to-previous", "wind_without_priority", None),
    ("battery-ramps", "battery", CODES["battery"] + ["MWOF"] * 4),
    ("late-instructions", "generator", None),
    ("within-its-means", "generator", None),
    ("within-the-period", "generator", None),
    ("raised-to-availability", "generator", None),
    ("return-to-fpn", "generator", [*CODES["generator"], *["RELS"] * 4]),
    ("stored-energy", "battery", CODES["battery"] + ["MWOF"] * 4),
    ("rationed", "wind", None),
    ("time-on-fpn", "generator", [*CODES["generator"], *["RELS"] * 4]),
    ("late-by-the-hour", "generator", None),
    ("late-by-the-hour", "wind", None),
    ("reissued", "generator", None),
    ("deferred", "generator", None),
    ("watched", "generator", None),
    ("ramping-to-availability", "generator", None),
    ("ramping-under-limits", "wind_without_priority", None),
    ("stepping-generator", "generator", None),
    ("lowest-holder", "wind_without_priority", None),
    ("constraint-first", "wind_without_priority", None),
    ("highest-first", "wind_without_priority", None),
    ("other-codes", "generator", None),
    ("always-previous", "generator", None),
    ("always-previous", "wind_without_priority", None),
]
STOPPED_BY_GAPS = ("return-to-fpn", "time-on-fpn", "rationed")  # a level or an energy that is not known is a fault
EXCEPTIONS = ("balance/psyn-after-desy", "balance/frozen-after-trip")
each_case = pytest.mark.parametrize(("name", "kind", "codes"), CASES, ids=[f"{a}-{b}" for a, b, _ in CASES])


@pytest.fixture(scope="module")
def folder_of(tmp_path_factory):
    @cache
    def find(name):
        if name not in VARIANTS:
            return PROPOSALS / name
        extends, files = VARIANTS[name]
        return write_rules(tmp_path_factory.mktemp("rules") / name, extends=extends, **files)

    return find


@pytest.fixture(scope="module")
def rules(folder_of):
    @cache
    def load(name, lag):
        return semrules.load_rules(folder_of(name) if name else "npdr-draft", parameters={"lag_time": lag})

    return lambda name, lag=0: load(name, lag)


def run(data, rules, start=START, end=END, **options):
    return semrules.profile(data, rules, start=start, end=end, **options)


def own_input(data, start, end):
    """The rows of one window alone."""
    return evolve(
        data,
        instructions=[row for row in data.instructions if (start == START or start <= row.effective_time)],
        fpn=[row for row in data.fpn if row.to_time > start and row.from_time < end],
        outturn=[
            row for row in data.outturn if (start == START or start <= row.effective_time) and row.effective_time < end
        ],
    )


def numbers(*results):
    """Each Dispatch Quantity and each acceptance's volumes."""
    found = {}
    for result in results:
        for row in result.dispatch_quantities:
            found[f"{row.period_start:%H:%M}"] = row.quantity_mwh
        for row in result.acceptances:
            name = f"{row.period_start:%H:%M} {row.combination_code or row.code} of {row.effective_time:%H:%M}"
            for side, volume in (("offer", row.offer_mwh), ("bid", row.bid_mwh)):
                if volume is None or abs(volume) > 1e-4:
                    found[f"{name} {side}"] = volume
    return found


@each_case
def test_a_run_resumed_at_any_boundaries_equals_a_whole_one(rules, name, kind, codes):
    for seed in SEEDS:
        gaps = seed % 3 == 2 and name not in STOPPED_BY_GAPS
        data, rule_set = market(seed, kind, codes, gaps=gaps), rules(name, lag=seed % 2 * 7)
        cuts = sorted(Random(seed).sample(range(30, LENGTH, 30), 5))
        parts, state, start = [], None, START
        for end in [*map(at, cuts), END]:
            given = own_input(data, start, end) if seed % 3 == 1 else data
            parts.append(run(given, rule_set, start, end, state=state))
            state, start = semrules.State.from_json(parts[-1].state.to_json()), end
        assert numbers(*parts) == pytest.approx(numbers(run(data, rule_set)), abs=1e-5), (seed, cuts)


@pytest.mark.parametrize(("name", "kind", "codes"), [case for case in CASES if case[0] not in VARIANTS])
def test_files_give_the_same_results_and_can_be_explained(rules, folder_of, name, kind, codes, tmp_path, invoke):
    for seed in SEEDS[::6]:
        folder = write_data(tmp_path / f"data-{seed}", market(seed, kind, codes))
        assert isinstance(check_same(folder, rules(name), start=START, end=END), dict), seed
        window = "--from", START.isoformat(), "--to", END.isoformat(), "--rules", folder_of(name)
        moment = at(Random(seed).randrange(LENGTH)).isoformat()
        explained = invoke("explain", folder, "--unit", UNIT, "--at", moment, *window)
        assert explained.status == 0 and "Dispatch Quantity" in explained.out, (seed, explained.err)
        assert invoke("report", folder, "--out", f"{seed}.html", *window).status == 0
        assert UNIT in (tmp_path / f"{seed}.html").read_text()


def unbalanced(result):
    return {row.period_start for row in result.imbalances}


@each_case
def test_volumes_balance_but_for_the_codes_own_exceptions(rules, name, kind, codes):
    """Without a DESY no PSYN outlives one, and one kind of limit or hold cannot lie above another."""
    weather_driven = kind.startswith(("wind", "solar"))
    if weather_driven:
        codes = ["MWOF"] if "without" in kind else ["WIND/CURL", "WIND/CURL", "WIND/CRLO"]
    for seed in SEEDS:
        data = market(seed, kind, codes)
        if "without" in kind:  # availability under the FPN is an exception too
            data = evolve(data, outturn=[evolve(row, outturn_availability=130) for row in data.outturn])
        result = run(data, rules(name, lag=seed % 2 * 7))
        known = [row for row in data.instructions if row.code != "RELS"]
        base = unbalanced(run(evolve(data, instructions=known), rules(None, lag=seed % 2 * 7)))
        found = {row.period_start for row in result.imbalances if row.rule not in EXCEPTIONS}
        assert found <= base, seed


def minutes(time):
    return (time - START).total_seconds() / 60


def ramped_in_small_steps(data, lag, step=0.05):
    """Each period's MWh for a wind unit, from the wording of ramped-renewables alone."""
    unit = data.units[0]
    changes = [minutes(row.effective_time) for row in data.outturn]
    lines = [(minutes(row.from_time), minutes(row.to_time), row.from_mw, row.to_mw) for row in data.fpn]
    due = [(time + lag if (time := minutes(row.effective_time)) >= 0 else -1, row) for row in data.instructions]
    limits, holds, level, direction, areas = {}, [], None, 0, [0] * (LENGTH // 30)

    def goal_at(time):
        available = data.outturn[bisect_right(changes, time) - 1].outturn_availability
        if limits or holds or unit.priority_dispatch:
            return min([available, *limits.values(), *holds]), available
        start, end, first, last = next(line for line in lines if line[0] <= time < line[1])
        return min(available, first + (last - first) * (time - start) / (end - start)), available

    for index in range(round(LENGTH / step)):
        now = (index + 0.5) * step
        while due and due[0][0] < now:
            (time, row), *due = due
            if time >= 0 and not direction:
                level = goal_at(now)[0]
            if row.code == "MWOF":
                if row.target_level == 0 and time >= 0 and min(level, goal_at(now)[1]) == 0:
                    continue  # Table 8
                between = [sorted([held, row.target_level]) for held in holds]
                kept = [any(low < limit < high for limit in limits.values()) for low, high in between]
                holds = [*(held for held, keep in zip(holds, kept, strict=True) if keep), row.target_level]
            elif row.target_level is None:
                limits.pop({"CRLO": "CURL", "LCLO": "LOCL"}[row.combination_code], None)
            else:
                limits[row.combination_code] = row.target_level
            if time >= 0:
                goal, available = goal_at(now)
                level = min(level, available)
                direction = 0 if abs(goal - level) < 1e-9 else 1 if goal > level else -1
        goal, available = goal_at(now)
        if direction:
            rate = unit.technical["ramp_up_rate_1" if direction > 0 else "ramp_down_rate_1"]
            level = min(level, available) + direction * rate * step
            direction = direction if direction * (goal - level) > 0 else 0
        level = level if direction else goal
        areas[int(now // 30)] += level * step / 60
    return areas


@pytest.mark.parametrize("kind", ["wind", "wind_without_priority"])
def test_ramped_renewables_agree_with_a_calculation_in_small_steps(rules, kind):
    for seed in SEEDS:
        data, lag = market(seed, kind), seed % 2 * 7
        found = [row.quantity_mwh for row in run(data, rules("ramped-renewables", lag)).dispatch_quantities]
        assert found == pytest.approx(ramped_in_small_steps(data, lag), abs=0.15), seed


@pytest.mark.parametrize("kind", ["wind", "wind_without_priority"])
def test_ramped_renewables_never_exceed_availability_where_input_has_gaps(rules, kind):
    for seed in SEEDS:
        data = market(seed, kind, gaps=True)
        points = [one for one in run(data, rules("ramped-renewables")).profiles if one.profile == "uninstructed"]
        for first, last in pairwise(points):
            known = [row.outturn_availability for row in data.outturn if row.effective_time <= first.time]
            if known and first.time < last.time and None not in (first.mw, last.mw):
                assert max(first.mw, last.mw) <= known[-1] + 1e-6, (seed, first)


def test_a_ramp_towards_unknown_availability_has_no_quantity(rules):
    plant = cases.changed(cases.WIND, ramp_up_rate=[1], ramp_down_rate=[1])
    case = cases.data(plant, "10:00 WIND/CURL 20", fpn=80, availability="12:00 50")
    result = semrules.profile(case, rules("ramped-renewables"), day=cases.DAY)
    assert cases.areas(result, "09:30 10:00 11:30 12:00") == [30 * 80, None, None, 30 * 20]


@pytest.mark.parametrize(
    ("lines", "fpn", "availability"),
    [
        # The ramp to 90 MW meets availability at 10:40, which the first run cannot know.
        ("10:20 MWOF 90", "00:00 20; 12:00 20", "00:00 100; 10:35 40"),
        # Availability drops beneath the ramp just as the first run ends, and the limit is lowered then.
        ("09:30 WIND/CURL 10; 09:50 WIND/CURL 90; 10:30 WIND/CURL 20", "00:00 20; 12:00 20", "00:00 100; 10:30 40"),
        # The MWOF is still closing when the first run's FPN ends, and availability stands in for it.
        ("09:40 MWOF 50", "00:00 20; 10:30 20; 12:00 20", "00:00 100"),
    ],
)
def test_a_ramp_across_the_end_of_a_runs_input_is_worked_out_again(rules, lines, fpn, availability):
    plant = cases.changed(cases.MERCHANT_WIND, ramp_up_rate=[1], ramp_down_rate=[1])
    case, rule_set = cases.data(plant, lines, fpn=fpn, availability=availability), rules("ramped-renewables")
    start, cut, end = map(cases.at, ("09:00", "10:30", "12:00"))
    early = evolve(case, fpn=case.fpn[:1], outturn=case.outturn[:1])
    state = semrules.State.from_json(run(early, rule_set, start, cut).state.to_json())
    whole = {name: value for name, value in numbers(run(case, rule_set, start, end)).items() if name >= "10:30"}
    assert numbers(run(case, rule_set, cut, end, state=state)) == pytest.approx(whole)


def test_a_limit_that_does_not_bind_leaves_a_dispatch_ramp_rate_in_force(rules):
    case = cases.data(cases.PEAKER, "08:00-1d MWOF 120; 10:00 MWOF 180 up=1; 10:20 WIND/CURL 250", fpn=120)
    result = semrules.profile(case, rules("limits-on-generators"), day=cases.DAY)
    assert cases.path(result) == "10:00 120; 11:00 180"
    assert not result.imbalances


def test_a_battery_is_stopped_just_when_its_profile_has_used_up_its_energy(rules):
    """The energy is added up here from the corners of the profile."""
    stops = 0
    for seed in SEEDS:
        result = run(market(seed, "battery", ["MWOF"]), rules("stored-energy"))
        points = [one for one in result.profiles if one.profile == "uninstructed"]
        taken = [row for row in result.decisions if row.code == "MWOF" and row.outcome == "profiled"]
        left = STORED_ENERGY
        for earlier, row in pairwise(taken):
            left = min(STORED_ENERGY, left - mwh_between(points, earlier.effective_time, row.effective_time))
            if row.pseudo:
                stops += 1
                assert left == pytest.approx(0, abs=0.05), (seed, row)
            elif earlier.profiled_level > 0:
                assert left > -0.05, (seed, row)
    assert stops


def mwh_between(points, start, end):
    total = 0
    for a, b in pairwise(points):
        first, last = max(a.time, start), min(b.time, end)
        if first < last:
            middle = (first - a.time + (last - first) / 2) / (b.time - a.time)
            total += (a.mw + (b.mw - a.mw) * middle) * (last - first).total_seconds() / 3600
    return total


def test_a_limited_generator_moves_as_if_given_the_equivalent_mwofs(rules):
    for seed in SEEDS:
        data = market(seed, "generator", ["MWOF", "MWOF", "MWOF", *LIMITS])
        first = semrules.Instruction(data.units[0].unit_id, at(-90), "MWOF", 90)
        given = [first, *(evolve(row, target_level=15) if row.target_level == 0 else row for row in data.instructions)]
        levels, equivalent = {}, []
        for row in given:
            if row.target_level is None:
                levels.pop({"CRLO": "CURL", "LCLO": "LOCL"}[row.combination_code], None)
            else:
                levels[row.combination_code] = row.target_level
            equivalent.append(evolve(row, code="MWOF", combination_code=None, target_level=min(levels.values())))
        rule_set = rules("limits-on-generators", lag=seed % 2 * 7)
        limited, moved = (run(evolve(data, instructions=rows), rule_set) for rows in (given, equivalent))
        assert list(numbers(limited).values()) == pytest.approx(list(numbers(moved).values()), abs=1e-5), seed
