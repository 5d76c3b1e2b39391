"""Rows that read the previous period, or ask where their period lies in the day. PEAKER holds 120 MW, or 60 MWh."""

import csv
import json
from concurrent.futures import ProcessPoolExecutor
from datetime import date, timedelta
from itertools import pairwise
from pathlib import Path

import pytest
from hypothesis import HealthCheck, Phase, given, settings
from hypothesis import strategies as st

import random_data
import semrules
from cases import DAY, PEAKER, UNIT, at, data, period, rules
from replays import write_data
from rule_folders import NAMED, faults_of, write_rules
from semrules import State

STEADY = data(PEAKER, "08:00-1d MWOF 120", fpn=120)
LEVEL, FLAG = "{unit: MWh, adds_up: false}", "{type: flag}"
SO_FAR = "quantity_mwh + (previous_period.total if has_previous_period else 0)"


def folder(path, outputs, *rows, bands=""):
    lines = "".join(f"  - {{id: r{n}, {NAMED}, {row}}}\n" for n, row in enumerate(rows))
    files = {"periods": f"table: periods\nrows:\n{lines}"}
    if bands:
        files["bands"] = f"table: acceptance-outputs\nrows: [{{id: band, {NAMED}, {bands}}}]"
    return write_rules(path / "p", f"outputs: {{{outputs}}}", **files)


def loaded(path, outputs, *rows, **more):
    return semrules.load_rules(folder(path, outputs, *rows, **more))


def sets(**formulas):
    return f"then: {{set: {json.dumps(formulas)}}}"


def between(own, start, end, case=STEADY, **options):
    return semrules.profile(case, own, start=at(start), end=at(end), **options)


def stored(result):
    return State.from_json(result.state.to_json())


@pytest.fixture(scope="module")
def running(tmp_path_factory):
    return loaded(tmp_path_factory.mktemp("running"), f"total: {LEVEL}", sets(total=SO_FAR))


@pytest.mark.parametrize(
    ("declared", "formula", "second"),
    [
        (LEVEL, "previous_period.quantity_mwh", 60),
        (FLAG, "previous_period.quantity_mwh > 100", False),
        (FLAG, "not previous_period.on", False),
        (FLAG, "previous_period.word == 'x'", True),
    ],
)
def test_with_no_previous_period_every_type_is_unknown(tmp_path, declared, formula, second):
    own = loaded(tmp_path, f"x: {declared}, 'on': {FLAG}, word: {{type: text}}", sets(x=formula, on=True, word="'x'"))
    rows = between(own, "10:00", "11:00").dispatch_quantities
    assert [(row.x, row.note) for row in rows] == [(None, "no_previous_period"), (second, None)]


def test_a_standard_column_is_left_empty_and_the_run_goes_on(tmp_path):
    own = loaded(tmp_path, "", "when: previous_period.quantity_mwh > 0, " + sets(quantity_mwh=1))
    (row,) = between(own, "10:00", "10:30").dispatch_quantities
    assert (row.quantity_mwh, row.note) == (None, "no_previous_period")


def test_a_total_that_grows_beyond_all_use_becomes_unknown(tmp_path):
    doubling = "previous_period.x + previous_period.x if has_previous_period else 1"
    result = semrules.profile(STEADY, loaded(tmp_path, f"x: {LEVEL}", sets(x=doubling)), day=DAY)
    assert period(result, "05:00").x == 2**10
    assert (period(result, "23:30").x, period(result, "23:30").note) == (None, "no_previous_period.x")


@pytest.mark.parametrize(
    ("day", "periods", "first", "trading"),
    [(date(2025, 2, 11), 48, "00:00", 46), (date(2025, 3, 30), 46, "00:00", 44), (date(2024, 10, 27), 50, "23:00", 48)],
)
def test_the_ends_of_each_day_follow_the_clock_changes(tmp_path, day, periods, first, trading):
    """The Settlement Day starts at local midnight, and the Trading Day an hour before."""
    ends = [f"{end}_in_{kind}_day" for kind in ("settlement", "trading") for end in ("first", "last")]
    outputs = ", ".join(f"{name}: {FLAG}" for name in ends) + ", clock: {unit: minutes, adds_up: false}"
    own = loaded(tmp_path, outputs, sets(clock="period_time_of_day"))
    rows = semrules.profile(data(PEAKER), own, day=day).dispatch_quantities
    raised = [[n for n, row in enumerate(rows) if getattr(row, name)] for name in ends]
    assert raised == [[0], [periods - 1], [trading], [trading - 1]]
    assert (f"{rows[0].period_start:%H:%M}", rows[0].clock, rows[-1].clock) == (first, 0, 23.5 * 60)


def test_an_instruction_on_a_boundary_is_in_the_period_that_starts_there(tmp_path):
    own = loaded(tmp_path, f"x: {FLAG}", sets(x="'MWOF' in codes_in_period"))
    result = between(own, "09:30", "11:00", data(PEAKER, "08:00 MWOF 120; 10:00 MWOF 180", fpn=120))
    assert [row.x for row in result.dispatch_quantities] == [False, True, False]


def test_a_run_cut_within_a_settlement_period_counts_that_period_once(running):
    state = None
    for start, end in pairwise(["10:00", "10:35", "10:45", "11:30"]):
        result = between(running, start, end, period=5, state=state)
        state = stored(result)
    assert [row.total for row in result.dispatch_quantities] == [120] * 3 + [180] * 6


def test_a_checkpoint_that_is_held_back_counts_no_period_twice(tmp_path):
    own = loaded(tmp_path, f"total: {LEVEL}", sets(total=SO_FAR.replace("quantity_mwh", "1")))
    case = data(PEAKER, "08:00-1d DESY; 23:15 SYNC", fpn=0)
    state = stored(semrules.profile(case, own, day=DAY))
    assert state._saved.units[UNIT].checkpoint.time == state._saved.cut - 60  # a FAIL could still undo the SYNC
    assert between(own, "00:00+1d", "00:30+1d", case, state=state).dispatch_quantities[0].total == 49


def test_rules_that_do_not_look_back_save_nothing_and_give_no_previous_period(running):
    before = between(rules(), "09:00", "10:00")
    assert "previous_period" not in before.state.to_json()
    assert between(running, "10:00", "10:30", state=stored(before)).dispatch_quantities[0].total == 60


def test_an_output_that_other_rules_saved_with_another_type_is_unknown(tmp_path, running):
    other = loaded(tmp_path, "total: {type: text}", sets(total="first(previous_period.total, 'x')"))
    result = between(running, "10:00", "10:30", state=stored(between(other, "09:00", "10:00")))
    assert [(row.total, row.note) for row in result.dispatch_quantities] == [(None, "no_previous_period.total")]


def test_a_state_of_the_first_release_has_no_previous_period(tmp_path):
    own = loaded(tmp_path, f"x: {FLAG}", sets(x="has_previous_period"))
    state = State.from_json((Path(__file__).parent / "state-format-1.json").read_text())
    case = semrules.Data(units=[semrules.Unit("LIMITED", "wind")], instructions=[])
    result = semrules.profile(case, own, day=date(2024, 1, 16), state=state, units=["LIMITED"])
    assert [row.x for row in result.dispatch_quantities[:2]] == [False, True]


@pytest.fixture(scope="module")
def of_everything(tmp_path_factory):
    """Outputs that depend on the past through the quantity, the volumes, the instructions and the day."""
    return loaded(
        tmp_path_factory.mktemp("everything"),
        f"total: {LEVEL}, today: {LEVEL}, offered: {LEVEL}, started: {FLAG}, lately: {FLAG}, "
        "seen: {per: acceptance, unit: MWh, adds_up: false}",
        sets(
            total=SO_FAR,
            today="quantity_mwh + (0 if first_in_trading_day else previous_period.today)",
            offered="first(sum(offer_mwh), 0) + (previous_period.offered if has_previous_period else 0)",
            started="'SYNC' in codes_in_period or 'CURL' in codes_in_period",
            lately="started or previous_period.started",
        ),
        bands=sets(seen="previous_period.total"),
    )


def cells(rows):
    return [value for row in rows for value in (row.note, *row.outputs.values())]


@settings(
    max_examples=25,
    derandomize=True,
    database=None,
    deadline=None,
    suppress_health_check=list(HealthCheck),
    phases=[Phase.generate],
)
@given(random_data.markets(), st.sampled_from([5, 30]), st.data())
def test_a_resumed_run_equals_a_whole_one(of_everything, case, length, choose):
    """The window starts at 21:00, and has the starts of a Trading Day and of a Settlement Day in it."""
    steps = choose.draw(st.sets(st.integers(1, random_data.LENGTH // length - 1), min_size=1, max_size=3))
    times = [random_data.START, *(random_data.at(step * length) for step in sorted(steps)), random_data.END]
    whole = semrules.profile(case, of_everything, start=times[0], end=times[-1], period=length)
    state, parts = None, []
    for start, end in pairwise(times):
        parts.append(semrules.profile(case, of_everything, start=start, end=end, period=length, state=state))
        state = stored(parts[-1])
    for table in ("dispatch_quantities", "acceptances"):
        resumed = cells(row for part in parts for row in getattr(part, table))
        assert resumed == pytest.approx(cells(getattr(whole, table)), abs=1e-5)


def test_workers_that_write_only_quantities_carry_the_totals(tmp_path, of_everything):
    """At 6 MW a minute the unit is 60 MW above its FPN from 23:50, which is 5 MWh on the way and 60 each hour after."""
    files = write_data(tmp_path / "data", data(PEAKER, "08:00-1d MWOF 120; 23:40 MWOF 180", fpn=120))
    options = {"start": DAY, "end": DAY + timedelta(2), "outputs": ["dispatch_quantities"], "period": 5}
    with ProcessPoolExecutor(2) as pool:
        semrules.profile_files(files, of_everything, tmp_path / "out", executor=pool, **options)
    *_, last = csv.DictReader((tmp_path / "out/dispatch_quantities.csv").read_text().splitlines())
    offered = 5 + 10 + 48 * 60
    assert [float(last[name]) for name in ("offered", "total", "today")] == [offered, 72 * 120 + offered, 180]


def test_explain_shows_what_was_read_from_the_previous_period(tmp_path):
    own = loaded(tmp_path, f"total: {LEVEL}, x: {FLAG}", sets(total=SO_FAR, x="not first(previous_period.x, false)"))
    first, third = (semrules.explain(STEADY, own, unit=UNIT, at=at(time), day=DAY) for time in ("00:00", "01:00"))
    assert "previous_period.total = 120" in third.to_text()
    assert "previous_period.x = false" in third.to_text()
    assert "previous_period.x = false" not in first.to_text()


def test_explain_says_why_a_previous_value_is_unknown(tmp_path):
    own = loaded(tmp_path, f"x: {LEVEL}", sets(x="previous_period.x"))
    first, second = (semrules.explain(STEADY, own, unit=UNIT, at=at(time), day=DAY) for time in ("00:00", "00:30"))
    assert "a row reads the period before, which is not in this run" in first.to_text()
    assert "x is unknown in the period before" in second.to_text()


def test_only_a_period_has_a_previous_value(tmp_path):
    outputs = f"x: {LEVEL}, paid: {{per: acceptance, unit: MWh, adds_up: true}}"
    assert "unknown name 'previous_period.paid'" in str(
        faults_of(folder(tmp_path, outputs, sets(x="previous_period.paid")))
    )


@pytest.mark.parametrize(
    ("declared", "formula", "said"),
    [
        (LEVEL, SO_FAR, None),
        ("{unit: MWh, adds_up: true}", SO_FAR, "counts each amount again"),
        (LEVEL, "quantity_mwh + first(previous_period.total, 0)", "starts again, with no note"),
        (LEVEL, "previous_period.total + highest_level", "previous_period.total is in MWh, but highest_level is in MW"),
    ],
)
def test_lint_checks_a_running_total(tmp_path, declared, formula, said):
    report = semrules.lint(folder(tmp_path, f"total: {declared}", sets(total=formula)))
    messages = [one.fault.message for one in report.findings if one.rules == ("periods/r0",)]
    assert [said in message for message in messages] == ([True] if said else [])
