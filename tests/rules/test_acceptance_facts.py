"""Rows that ask about an acceptance, its instruction and its band, or that read offers at another time.

PEAKER moves at 6 MW/min, and its FPN is 60 MW. So a MWOF to 120 arrives in 10 minutes, and one to 72 in 2.
"""

import json
import os
from datetime import timedelta
from itertools import pairwise, product
from operator import attrgetter
from random import Random

import pytest
from attrs import evolve

import semrules
from cases import DAY, PEAKER, WIND, at, bands, data, label, offers, rules, volumes
from random_data import LENGTH, UNIT
from random_data import at as minute
from replays import check_same, write_data
from rule_folders import faults_of, one_row, write_rules
from seeded_markets import market

EARLIER = "20:00-1d MWOF 60"
FLAT = offers("00:00-3d", (300, 50, 30))
HOURLY = [pair for hour in range(24) for pair in offers(f"{hour:02}:00", (300, 100 + hour, hour))]
SHORT = one_row("prices", "when: instruction_minutes(10) < 10, then: {offer_price: 0, bid_price: 0}")
CUTS = ("10:00", "10:05", "10:10", "10:30", "11:00", "12:00")


def in_force_at(formula):
    rows = (f"{{id: {name}, then: {{in_force_at: '{formula}'}}}}" for name in ("submitted", "default-data"))
    return f"table: offer-sets\namend: [{', '.join(rows)}]"


def showing(head="", **formulas):
    """The files of a rule set that shows each formula as a column of the acceptances."""
    declared = {name: {"per": "acceptance", "unit": "x", "adds_up": False} for name in formulas}
    row = one_row("acceptance-outputs", f"then: {{set: {json.dumps(formulas)}}}")
    return {"head": f"format: 2\n{head}\noutputs: {json.dumps(declared)}", "shown": row}


def stored(result):
    return semrules.State.from_json(result.state.to_json())


def since(case, time):
    """Only what a later run would be given."""
    tables = {name: getattr(case, name) for name in ("instructions", "offers", "outturn")}
    return evolve(case, **{name: [r for r in rows if r.effective_time >= time] for name, rows in tables.items()})


@pytest.fixture
def load(tmp_path):
    return lambda head="", extends="npdr-draft", **files: semrules.load_rules(
        write_rules(tmp_path / "p", head, extends, **files)
    )


@pytest.fixture
def run(load):
    """One run, which must agree with a series of runs that each resume the last and have no earlier input."""

    def run(case, window=("09:00", "13:00"), cuts=CUTS, **files):
        rules, (start, end) = load(**files), map(at, window)
        length = 5 if any(at(cut).minute % 30 for cut in cuts) else None
        rows, state = [], None
        for first, last in pairwise([start, *map(at, cuts), end]):
            own = since(case, first) if state else case
            part = semrules.profile(own, rules, start=first, end=last, state=state, period=length)
            rows, state = [*rows, *part.acceptances], stored(part)
        assert rows == list(semrules.profile(case, rules, start=start, end=end, period=length).acceptances)
        return semrules.profile(case, rules, start=start, end=end)

    return run


def column(result, name):
    """By acceptance, each value that the column has in turn."""
    found = {}
    for row in result.acceptances:
        found.setdefault(f"{label(row.effective_time)} {row.combination_code or row.code}", {})[getattr(row, name)] = 0
    return {key: next(iter(values)) if len(values) == 1 else list(values) for key, values in found.items()}


def peaker(lines, **tables):
    return data(PEAKER, f"{EARLIER}; {lines}", fpn=60, **{"offers": FLAT} | tables)


def test_offers_can_be_read_at_the_issue_time(run):
    case = peaker("10:40 MWOF 120 issued=08:15; 11:10 MWOF 60 issued=11:05", offers=HOURLY)
    result = run(case, a=in_force_at("acceptance.issue_time"))
    prices = column(result, "offer_price")
    assert [prices[name] for name in ("10:40 MWOF", "10:50 PMWO", "11:00 PCOD")] == [108, 108, 108]


def test_a_late_instruction_is_priced_by_later_offers(run):
    case = peaker("10:58 MWOF 120 issued=11:02", offers=HOURLY)
    assert column(run(case, cuts=["12:00"], a=in_force_at("acceptance.issue_time")), "offer_price")["10:58 MWOF"] == 111


def test_each_period_can_have_the_offers_of_its_own_gate_closure(run):
    """The limit takes 60 MW off from 10:15 to 12:10. Gate closure is an hour before each period."""
    case = data(WIND, "10:15 WIND/CURL 40; 12:10 WIND/CRLO", availability=100, offers=HOURLY)
    result = run(case, a=in_force_at("period_start - 60"))
    rows = [(label(row.period_start), row.acceptance, row.bid_mwh, row.bid_price) for row in result.acceptances]
    assert rows == [
        ("10:00", 1, -15, 9),
        ("10:30", 1, -30, 9),
        ("11:00", 1, -30, 10),
        ("11:30", 1, -30, 10),
        ("12:00", 1, -10, 11),
    ]
    assert result.profiles == run(case, a="table: offer-sets").profiles


def test_a_price_can_follow_an_input_from_period_to_period(run):
    floors = [
        semrules.Reading(name="floor", value=mw, period_start=at(time)) for time, mw in [("10:00", 70), ("10:30", 20)]
    ]
    case = peaker("10:00 MWOF 120 until=10:50", readings=floors)
    row = one_row("prices", "then: {offer_price: 'max(offer_price, period.floor)'}")
    result = run(case, head="inputs: {floor: {per: period, type: number}}", a=row)
    assert column(result, "offer_price")["10:00 MWOF"] == [70, 50]
    assert all("(no_floor)" in warning for warning in result.warnings if "floor" in warning)  # so it counts as used


@pytest.mark.parametrize(("name", "prices"), [("period.floor", [70, None]), ("floor", 70)])
def test_a_price_that_lacks_its_input_says_so(run, name, prices):
    case = peaker("10:00 MWOF 120 until=10:50", readings=[semrules.Reading("floor", 70, period_start=at("10:00"))])
    row = one_row("prices", f"then: {{offer_price: 'max(offer_price, {name})'}}")
    result = run(case, head="inputs: {floor: {per: period, type: number}}", a=row)
    assert column(result, "offer_price")["10:00 MWOF"] == prices
    assert {(row.offer_price, row.note) for row in result.acceptances} == {(70, None), (None, "no_floor")}


FREE_FROM_TOMORROW = [WIND, evolve(WIND, zero_variable_cost=True, trading_day=DAY + timedelta(1))]


def test_a_limit_of_several_days_is_priced_by_the_unit_data_of_its_first(run):
    case = data(FREE_FROM_TOMORROW, "10:00 WIND/CURL 40", availability=100, offers=FLAT)
    assert column(run(case, ("09:00", "01:00+2d"), ["00:00+2d"]), "bid_price") == {"10:00 CURL": 30}


def test_state_that_lacks_that_unit_data_gives_a_warning():
    case = data(FREE_FROM_TOMORROW, "10:00 WIND/CURL 40", availability=100, offers=FLAT)
    state = semrules.profile(case, rules(), start=at("09:00"), end=at("00:00+2d")).state
    (saved,) = state._saved.units.values()
    as_released = semrules.State(evolve(state._saved, units={"U": evolve(saved, units=saved.units[1:])}))
    for given, warns in ((state, False), (as_released, True)):
        result = semrules.profile(case, rules(), start=at("00:00+2d"), end=at("01:00+2d"), state=given)
        assert any("lacks the unit's data" in warning for warning in result.warnings) == warns


def test_unit_data_that_follows_outturn_is_kept_for_a_price_too(run):
    case = data(WIND, "09:40 WIND/CURL 40", availability="08:00 70; 09:40 100; 09:45 90; 09:50 80", offers=FLAT)
    following = one_row("unit-data", "then: {set: {registered_capacity: outturn.outturn_availability}}")
    result = run(case, a=following, b=one_row("prices", "then: {bid_price: unit.registered_capacity}"))
    assert column(result, "bid_price") == {"09:40 CURL": 100}


def test_a_hold_of_several_days_keeps_the_offers_of_its_issue_time(run):
    daily = [pair for day in range(-1, 6) for pair in offers(f"06:00{day:+}d", (300, 100 + day, 0))]
    case = data(PEAKER, "10:00 MWOF 120 issued=05:00", fpn="00:00 60; 00:00+7d 60", offers=daily)
    cuts = [f"09:00+{day}d" for day in range(1, 5)]
    result = run(case, ("09:00", "09:00+5d"), cuts, a=in_force_at("acceptance.issue_time"))
    assert {row.offer_price for row in result.acceptances} == {99}


@pytest.mark.parametrize("moment", ["acceptance.time - hours(49)", "acceptance.time - hours(20)", "period_start + 900"])
def test_offers_that_are_out_of_reach_or_absent_leave_no_price(run, moment):
    case = data(PEAKER, "09:30 MWOF 60; 10:00 MWOF 120; 10:20 MWOF 60", fpn=60, offers=HOURLY)
    result = run(case, a=in_force_at(moment))
    assert {(row.offer_price, row.note) for row in result.acceptances} == {(None, "no_offers_at_that_time")}


def test_state_from_rules_that_kept_less_gives_no_price_until_it_has_enough(load):
    case = peaker("09:10 MWOF 120; 11:40 MWOF 180", offers=HOURLY)
    state = stored(semrules.profile(case, rules(), start=at("09:00"), end=at("10:00")))
    assert "sources" not in state.to_json() and "offers_known_from" not in state.to_json()  # as in release 0.2.0

    def resumed(formula):
        own = load(a=in_force_at(formula))
        result = semrules.profile(since(case, at("10:00")), own, start=at("10:00"), end=at("12:00"), state=state)
        prices, notes = column(result, "offer_price"), column(result, "note")
        return [notes[name] or prices[name] for name in ("10:30 PISP", "11:00 PCOD", "11:40 MWOF")]

    assert resumed("acceptance.time - 60") == ["no_offers_at_that_time", 110, 110]
    assert resumed("acceptance.issue_time") == ["no_instruction", "no_instruction", 111]


def test_a_faulty_offer_that_was_replaced_still_stops_a_run_that_may_read_it(load, tmp_path):
    folder = write_data(tmp_path / "data", peaker("10:40 MWOF 120 issued=07:15", offers=HOURLY))
    (folder / "offers.csv").write_text((folder / "offers.csv").read_text().replace(",107,", ",x,"))
    window = {"start": at("10:00"), "end": at("11:00")}
    semrules.profile_files(folder, rules(), tmp_path / "a", **window)
    with pytest.raises(semrules.InputError, match="price"):
        semrules.profile_files(folder, load(a=in_force_at("acceptance.issue_time")), tmp_path / "b", **window)


def test_a_short_instruction_and_its_pseudo_instructions_are_priced_at_zero(run):
    """The first lasts 9 minutes, since the MWOF at 10:05 is ignored. The second lasts 10, and the third to the end."""
    ignoring = one_row("targets", "when: target == 99, then: {outcome: ignore}")
    result = run(peaker("10:02 MWOF 72; 10:05 MWOF 99; 10:11 MWOF 84; 10:21 MWOF 96; 15:00 DESY"), a=SHORT, b=ignoring)
    prices = column(result, "offer_price")
    assert [prices[name] for name in ("10:02 MWOF", "10:04 PMWO", "10:11 MWOF", "10:13 PMWO")] == [0, 0, 50, 50]
    assert prices["12:30 PISP"] == 50


def test_the_facts_of_a_real_and_a_pseudo_acceptance(run):
    shown = showing(
        "memory: {moves: {type: number}}",
        age="acceptance.time - acceptance.instruction_time",
        notice="acceptance.instruction_time - acceptance.issue_time",
        goal="acceptance.target",
        until="first(acceptance.effective_until - time, -1)",
        clock="acceptance.time_of_day",
        by_mwof="1 if acceptance.instruction_code == 'MWOF' and 'big' in acceptance.labels else 0",
        nth="remembered.moves",
        held="instruction_minutes(60)",
        own="acceptance_minutes(60)",
    )
    count = one_row(
        "moves", "when: target > 100, then: {add_label: big, remember: {moves: 'first(memory.moves, 0) + 1'}}"
    )
    case = peaker("10:00 MWOF 120 issued=09:45 until=10:12; 10:40 MWOF 180; 12:00 MWOF 60; 15:00 MWOF 60")
    result, names = run(case, a=count, **shown), ["age", "notice", "goal", "until", "clock", "by_mwof", "nth"]
    found = {key: [column(result, name)[key] for name in [*names, "held", "own"]] for key in column(result, "age")}
    assert found["10:00 MWOF"] == [0, 15, 120, 12, 600, 1, 1, 40, 12]
    assert found["10:10 PMWO"] == [10, 15, 120, 2, 610, 1, 1, 40, 20]
    assert found["10:30 PISP"] == [30, 15, 120, -18, 630, 1, 1, 40, 10]
    assert found["11:00 PISP"] == [20, 0, 180, -1, 660, 1, 2, 60, 30]


def test_an_instruction_from_before_the_run_is_kept_while_a_start_may_still_fail(run):
    """The SYNC keeps the checkpoint at 09:00, where the run started, until 10:20."""
    case = data(PEAKER, "08:00 DESY; 09:20 SYNC; 15:00 DESY", fpn="09:00 0; 09:00 300; 16:00 300", offers=FLAT)
    result = run(case, cuts=["09:30", "10:00"], **showing(held="instruction_minutes(120)"))
    assert column(result, "held")["09:00 PISP"] == 80


def test_the_parts_of_a_split_sync_share_their_instruction(run):
    case = data(PEAKER, "20:00-1d DESY; 10:00 SYNC 120; 10:50 MWOF 60", fpn=0, offers=FLAT)
    found = column(run(case, **showing(held="instruction_minutes(60)")), "held")
    assert (found["10:00 SYNC"], found["10:00 MWOF"]) == (50, 50)


@pytest.mark.parametrize(("base", "expected"), [("npdr-draft", [100, 110]), ("part-b-v20", [130])])
@pytest.mark.parametrize("start", ["09:00", "10:00"])
def test_a_limit_lasts_until_its_release_wherever_the_run_starts(run, base, expected, start):
    """Revising the CURL does not end it. In version 20 the two limits share one acceptance."""
    lines = "09:10 WIND/CURL 60; 09:30 WIND/LOCL 30; 09:40 WIND/CURL 50; 10:50 WIND/CRLO; 11:20 WIND/LCLO"
    case, shown = data(WIND, f"{lines}; 20:00 WIND/CURL 9", availability=100), showing(held="instruction_minutes(180)")
    result = run(case, (start, "13:00"), ["10:30", "11:00"], extends=base, **shown)
    assert list(column(result, "held").values()) == expected


@pytest.mark.parametrize(
    ("later", "expected"),
    [
        ("00:04+1d MWOF 60", 0),
        ("00:05+1d MWOF 60", 50),
        ("00:02+1d MWOF 72; 00:20+1d MWOF 60", 0),
        ("00:02+1d SYNC; 00:20+1d MWOF 60", 50),  # which is ignored, since the unit is running
        ("12:00+3d MWOF 60", 50),
        ("", "no_known_end"),  # the input may simply stop with the day
    ],
)
def test_an_instruction_at_the_end_of_a_day_lasts_into_the_next(run, load, tmp_path, later, expected):
    case = peaker(f"19:00-1d SYNC; 23:55 MWOF 120; {later}")
    result = run(case, ("23:00", "00:30+1d"), ["00:00+1d"], a=SHORT)
    (row,) = (row for row in result.acceptances if row.period_start == at("23:30"))
    assert (row.note or row.offer_price) == expected
    check_same(write_data(tmp_path / "data", case), load(a=SHORT), start=at("00:00"), end=at("00:00+2d"))


def reruns(result):
    return [warning for warning in result.warnings if "does not end when" in warning]


@pytest.mark.parametrize(
    ("seen", "now", "warns"),
    [
        ("00:20+1d MWOF 60", "00:02+1d MWOF 90; 00:20+1d MWOF 60", True),
        ("00:02+1d MWOF 90; 00:20+1d MWOF 60", "00:20+1d MWOF 60", True),
        ("00:02+1d MWOF 90", "00:03+1d MWOF 90", True),
        ("00:00+1d MWOF 90", "00:01+1d MWOF 90", True),
        ("00:02+1d MWOF 90", "00:02+1d MWOF 66", False),
        ("00:20+1d MWOF 60", "00:05+1d MWOF 90", False),  # which is just where the count stops
        ("00:20+1d MWOF 60", "00:02+1d SYNC", False),  # which is ignored
        ("", "00:02+1d MWOF 90", False),  # the price was left empty
    ],
)
def test_a_later_instruction_that_changes_a_count_names_the_day_to_run_again(load, seen, now, warns):
    own, first = load(a=SHORT), "19:00-1d SYNC; 23:55 MWOF 120"
    state = stored(semrules.profile(peaker(f"{first}; {seen}"), own, day=DAY))
    for later_rules in (own, rules()):
        found = reruns(semrules.profile(peaker(f"{first}; {now}"), later_rules, day=DAY + timedelta(1), state=state))
        assert ["Run 2025-02-11 again" in warning for warning in found] == [True] * warns


@pytest.mark.parametrize("formula", ["instruction_minutes(120)", "acceptance_minutes(120)"])
def test_a_counted_end_is_carried_until_a_run_reaches_it(load, formula):
    """The release is moved from 00:40 to 00:50. The second run ends before either, and the third finds it."""
    own, state, found = load(**showing(x=formula)), None, []
    for release, start, end in [
        ("00:40", "23:00", "00:00+1d"),
        ("00:50", "00:00+1d", "00:30+1d"),
        ("00:50", "00:30+1d", "01:00+1d"),
    ]:
        case = data(WIND, f"23:30 WIND/CURL 40; {release}+1d WIND/CRLO", availability=100, offers=FLAT)
        result = semrules.profile(case, own, start=at(start), end=at(end), state=state)
        state, found = stored(result), [*found, reruns(result)]
    assert [len(warnings) for warnings in found] == [0, 0, 1]
    assert "Run 2025-02-11 again" in found[-1][0]


def test_a_count_that_the_next_days_rules_undo_is_warned_of(load, tmp_path):
    ignoring = one_row("targets", "when: target == 99, then: {outcome: ignore}")
    calendar = {DAY: load(a=SHORT), DAY + timedelta(1): semrules.load_rules(write_rules(tmp_path / "q", a=ignoring))}
    result = semrules.profile(peaker("23:55 MWOF 120; 00:02+1d MWOF 99"), calendar, start=DAY, end=DAY + timedelta(1))
    assert ["by its own rules" in warning for warning in reruns(result)] == [True]


def test_a_fault_in_tomorrows_instructions_leaves_the_end_unknown(load):
    result = semrules.profile(peaker("23:55 MWOF 120; 00:02+1d MWOF; 00:30+1d MWOF 60"), load(a=SHORT), day=DAY)
    assert column(result, "note") == {"23:55 MWOF": "no_known_end"}


def test_a_run_over_files_validates_tomorrows_limits_with_tomorrows_availability(load, tmp_path):
    ignoring = one_row("targets", "match: {code: CRLO}, when: availability_level < 90, then: {outcome: ignore}")
    lines = "23:55+1d WIND/CURL 40; 00:03+2d WIND/CRLO; 00:50+2d WIND/CRLO"
    case = data(WIND, lines, availability="00:00-1d 100; 00:01+2d 80; 00:40+2d 100")
    rules = load(a=ignoring, **showing(held="instruction_minutes(60)"))
    semrules.profile_files(write_data(tmp_path / "d", case), rules, tmp_path / "o", start=DAY, end=DAY + timedelta(3))
    assert {line.split(",")[-1] for line in (tmp_path / "o/acceptances.csv").read_text().split()} == {"held", "55"}


def test_an_unknown_instruction_never_passes_for_a_value_that_is_not_given(run):
    """The unit has had no instruction, so nothing is behind the PISP that holds its starting level."""
    case = data(PEAKER, "12:50 MWOF 60", fpn="09:00 60; 10:00 60; 10:00 90; 14:00 90", offers=FLAT)
    row = one_row("prices", "when: not given(acceptance.effective_until), then: {bid_price: 1}")
    assert column(run(case, a=row), "note")["10:30 PISP"] == "no_instruction"
    guarded = one_row("prices", "when: acceptance.has_instruction and acceptance.target > 0, then: {bid_price: 1}")
    assert column(run(case, a=guarded), "bid_price")["10:30 PISP"] == 30


@pytest.mark.parametrize(
    ("formula", "once_known"),
    [
        ("0 if short else 5", 0),
        ("sum(0 if this.short else 1)", 0),
        ("1 if given(short) else 0", 1),
        ("first(bid_price, 7)", 0),
        ("first(sum(offer_mwh * (offer_price + 1)), 0)", 1.25),
        ("1 if band.offer_type == 'complex' else 0", 1),
    ],
)
def test_what_rests_on_an_unknown_end_is_unknown_too(load, formula, once_known):
    """By midnight the unit is 30 MW up, after 5 minutes, which is 1.25 MWh."""
    shown = showing(x=formula, short="instruction_minutes(10) < 10")
    shown["head"] = shown["head"].replace('"unit": "x", "adds_up": false}}', '"type": "flag"}}')
    own = load(a=SHORT, **shown)
    for later, expected in (("", (None, "no_known_end")), ("00:02+1d MWOF 60", (once_known, None))):
        (row,) = semrules.profile(peaker(f"23:55 MWOF 120; {later}"), own, day=DAY).acceptances
        assert (row.x, row.note) == expected


def test_a_short_instruction_can_have_no_volume(run):
    row = one_row("volumes", "before: offer, when: instruction_minutes(10) < 10, then: {from: profile, to: profile}")
    result = run(peaker("10:00 MWOF 72; 10:05 MWOF 60; 12:55 MWOF 120"), a=row)
    assert (volumes(result, "10:00"), column(result, "note")) == ({}, {"12:55 MWOF": "no_known_end"})


def test_a_volume_with_an_unknown_end_is_not_taken_for_none(load):
    row = one_row("volumes", "before: offer, when: instruction_minutes(10) < 10, then: {from: profile, to: profile}")
    result = semrules.profile(peaker("23:55 MWOF 120"), load(a=row, **showing(x="first(offer_mwh, 0)")), day=DAY)
    assert column(result, "x") == {"23:55 MWOF": None}


BANDED = peaker("10:00 MWOF 180", offers=offers("00:00-3d", (90, 50, 30), (150, 70, 40), (300, 90, 45)))


def test_a_price_can_depend_on_where_the_band_lies_and_on_its_type(run):
    row = one_row(
        "prices", "match: {band.offer_type: complex}, when: band.from_mw >= 90, then: {offer_price: band.to_mw}"
    )
    assert bands(run(BANDED, a=row), "11:00", "11:00 PISP")[2][1] == 150


def test_the_volume_of_a_band_can_be_measured_against_another_level(run):
    """From 11:30 the PISP holds 180 MW. Above 120 MW lie 30 MW of band 2, and the 30 MW of band 3."""
    shown = showing(
        above="energy(max(band.profile - max(band.previous_profile, 120), 0))",
        whole="energy(band.profile - band.previous_profile) - offer_mwh - bid_mwh",
    )
    result = run(BANDED, **shown)
    totals = dict.fromkeys((1, 2, 3), 0)
    for row in result.acceptances:
        totals[row.band] += row.above * (row.period_start == at("11:30"))
    assert totals == pytest.approx({1: 0, 2: 15, 3: 15})
    assert {row.whole for row in result.acceptances} == {0}


def test_a_band_can_be_compared_with_the_others_in_its_period(run):
    """In a period at 180 MW, the bands hold 15, 30 and 15 MWh."""
    result = run(BANDED, **showing(dearer="sum(offer_mwh if offer_price > this.offer_price else 0)"))
    found = {row.band: row.dearer for row in result.acceptances if row.period_start == at("11:30")}
    assert found == pytest.approx({1: 45, 2: 15, 3: 0})


def test_a_shortfall_is_taken_from_the_dearest_bands_and_pro_rata_at_equal_prices(run):
    """Of 15 MWh at 70, 30 at 70 and 15 at 90, a shortfall of 24 takes the last, and then 9 in the ratio of 1 to 2."""
    shown = showing(
        "parameters: {shortfall: {value: 24}}",
        dearer="sum(offer_mwh if offer_price > this.offer_price else 0)",
        alike="sum(offer_mwh if offer_price == this.offer_price else 0)",
        undelivered="min(max(shortfall - dearer, 0), alike) * offer_mwh / alike if offer_mwh > 0 else 0",
    )
    case = peaker("10:00 MWOF 180", offers=offers("00:00-3d", (90, 70, 30), (150, 70, 40), (300, 90, 45)))
    rows = [row for row in run(case, **shown).acceptances if row.period_start == at("11:30")]
    assert [sum(row.undelivered for row in rows if row.band == band) for band in (1, 2, 3)] == pytest.approx([3, 6, 15])


@pytest.mark.parametrize("base", ["npdr-draft", "part-b-v20"])
def test_on_random_input_a_resumed_run_agrees_with_a_long_one(load, base):
    shown = showing(
        since="time - acceptance.instruction_time",
        goal="first(acceptance.target, -1)",
        held="instruction_minutes(45)",
        own="acceptance_minutes(45)",
    )
    own = load(extends=base, a=in_force_at("min(acceptance.issue_time, period_start) - 50"), b=SHORT, **shown)
    for seed, kind in product(
        range(int(os.environ.get("SEMRULES_SEEDS", "2"))), ["generator", "wind_without_priority"]
    ):
        case, times = market(seed, kind), range(-200, LENGTH, 35)
        sets = [semrules.Offer(UNIT, minute(time), way, 200, time) for time in times for way in ("inc", "dec")]
        last = evolve(case.instructions[-1], effective_time=minute(LENGTH + 200))
        case = evolve(case, offers=sets, instructions=[*case.instructions, last])
        rows, state = [], None
        for start, end in pairwise(map(minute, [0, *sorted(Random(seed).sample(range(30, LENGTH, 30), 4)), LENGTH])):
            part = semrules.profile(since(case, start) if state else case, own, start=start, end=end, state=state)
            rows, state = [*rows, *part.acceptances], stored(part)
            assert not reruns(part), (seed, kind)
        whole = semrules.profile(case, own, start=minute(0), end=minute(LENGTH)).acceptances
        facts = attrgetter("period_start", "effective_time", "offer_price", "note", "outputs")
        assert list(map(facts, rows)) == list(map(facts, whole)), (seed, kind)


@pytest.mark.parametrize(
    ("table", "then", "said"),
    [
        ("prices", "offer_price: issue_time", "Did you mean 'acceptance.issue_time'?"),
        ("targets", "set: {target: instruction_minutes(5)}", "there is none here"),
        ("periods", "set: {quantity_mwh: sum(this.offer_mwh)}", "within a `sum` in the acceptance-outputs table"),
    ],
)
def test_a_name_in_the_wrong_place_says_where_it_belongs(tmp_path, table, then, said):
    (fault,) = faults_of(write_rules(tmp_path, a=one_row(table, f"then: {{{then}}}")))
    assert said in str(fault)


def test_a_match_on_a_fact_with_a_prefix_survives_a_workbook(invoke, tmp_path):
    row = one_row("prices", "match: {acceptance.instruction_code: SYNC}, then: {offer_price: 1}")
    folder = write_rules(tmp_path / "p", "format: 2", a=row)
    invoke("rules", "export", folder, tmp_path / "p.xlsx")
    invoke("rules", "import", tmp_path / "p.xlsx", tmp_path / "back", "--extends", "npdr-draft")
    assert semrules.load_rules(tmp_path / "back").hash == semrules.load_rules(folder).hash


def test_explain_shows_an_output_whose_instruction_is_unknown(invoke, tmp_path):
    folder = write_rules(tmp_path / "p", **showing(x="acceptance.target + instruction_minutes(5)"))
    case = data(PEAKER, "12:50 MWOF 60", fpn="09:00 60; 10:00 60; 10:00 90; 14:00 90")
    options = ("--rules", folder, "--unit", "U", "--at", "2025-02-11T10:30", "--from", "2025-02-11T09:00")
    done = invoke("explain", write_data(tmp_path / "data", case), *options, "--to", "2025-02-11T11:00")
    assert (done.status, "x = acceptance.target" in done.out) == (0, True), done.err


def test_explain_says_why_a_price_is_unknown(load):
    text = semrules.explain(peaker("23:55 MWOF 120"), load(a=SHORT), unit="U", at=at("23:55"), day=DAY).to_text()
    assert "Note no_known_end: a row counts how long something lasts" in text


def test_a_stored_rule_set_may_use_the_new_words_as_its_own_names(run):
    shown = showing(
        "parameters: {acceptance_minutes: {value: 7}, this: {value: 2}}\n"
        "inputs: {remembered: {per: unit, type: number}}",
        instruction_minutes="instruction_minutes(acceptance_minutes)",
        measured="sum(this * 0) + this",
        issue_time="measured + 1",
        target="issue_time + 1",
    )
    row = run(peaker("10:00 MWOF 120"), **shown).acceptances[0]
    assert (row.instruction_minutes, row.measured, row.issue_time, row.target) == (7, 2, 3, 4)


@pytest.mark.parametrize(
    ("table", "row", "column_name", "said"),
    [
        ("trajectories", "rates: 'min(unit.ramp_down_rate_N, 2)'", "ramp_down_rate_1", "Fill it in"),
        ("trajectories", "rates: ['min(unit.ramp_up_rate_1, cap)']", "cap", "Give the parameter a value"),
        ("targets", "set: {target: '1 + first(min(cap, 5), effective_until)'}", "cap or effective_until", "10:00"),
        ("targets", "set: {target: 'min(5, cap if target > 0 or target < 0 else 5)'}", "cap", "10:00"),
        ("acceptances", "step_1_ends: 'min(arrival, effective_until)'", "effective_until", "10:00"),
        ("pseudo", "create: PMWO, hold: 1, at: 'min(arrival, effective_until)'", "effective_until", "10:00"),
    ],
)
def test_a_fault_names_the_value_that_a_formula_lacks(load, table, row, column_name, said):
    place = {
        "trajectories": "before: below-zero, ",
        "acceptances": "before: mwof, ",
        "pseudo": "match: {trigger: instruction}, ",
    }
    then = f"above: 0, {row}" if table == "trajectories" else row
    rules = load("parameters: {cap: {value: null}}", a=one_row(table, f"{place.get(table, '')}then: {{{then}}}"))
    plant = evolve(PEAKER, technical={k: v for k, v in PEAKER.technical.items() if k != "ramp_down_rate_1"})
    with pytest.raises(semrules.InputError) as caught:
        semrules.profile(data(plant, "10:00 MWOF 120", fpn=60), rules, day=DAY)
    assert (caught.value.faults[0].column, said in str(caught.value.faults[0])) == (column_name, True)


def test_a_volume_that_lacks_a_number_names_it(run):
    row = one_row("volumes", "before: offer, then: {from: previous_profile, to: 'min(profile, unit.pumping_capacity)'}")
    assert {row.note for row in run(peaker("10:00 MWOF 120"), a=row).acceptances} == {"no_pumping_capacity"}
