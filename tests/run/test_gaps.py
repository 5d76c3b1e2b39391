"""Input that is missing, out of place or never read, and the warnings that a run gives of it."""

import json
from concurrent.futures import ThreadPoolExecutor
from datetime import date, datetime, timedelta

import pytest
from attrs import evolve

import semrules
from semrules import Data, Fpn, InputError, Instruction, Offer, Outturn, Unit
from semrules._analysis.check import check

DAY = date(2024, 1, 15)
TEN, HALF_PAST = datetime(2024, 1, 15, 10), datetime(2024, 1, 15, 10, 30)
RATES = {"maximum_generation": 400, "minimum_stable_generation": 100, "ramp_up_rate_1": 2.5, "ramp_down_rate_1": 5}
RULES = semrules.load_rules("npdr-draft")


def at(day, hour=12, minute=0):
    return datetime(2024, 1, day, hour, minute)


def generator(name="A", **more):
    return Unit(name, "generator", {**RATES, **more})


def orders(*times, unit="A"):
    return [Instruction(unit, time, "MWOF", 200) for time in times]


def warnings(units=None, instructions=None, last=DAY, rules=RULES, **tables):
    data = Data(units=units or [generator()], instructions=instructions or orders(at(14), at(15)), **tables)
    return semrules.profile(data, rules, start=DAY, end=last).warnings


def test_each_day_with_no_instruction_is_named():
    [warning] = warnings(instructions=orders(at(14), at(16)), last=date(2024, 1, 17))
    assert "No unit has an instruction on 2 days of the window: 2024-01-15, 2024-01-17." in warning


def test_an_instruction_to_an_unlisted_unit_shows_that_the_day_was_downloaded():
    [warning] = warnings(instructions=[*orders(at(14)), *orders(at(15), unit="B")])
    assert "does not list" in warning


def test_the_hour_that_the_next_trading_day_reaches_back_does_not_hide_a_missing_day():
    next_download = [at(15, 23) + timedelta(hours=hour) for hour in range(24)]
    [warning] = warnings(instructions=orders(at(14), *next_download))
    assert "2024-01-15" in warning
    assert not warnings(instructions=orders(at(14), at(15, 23)))


def test_days_missing_from_other_tables_share_a_line_and_standing_data_has_none():
    def offers(*days):
        return [Offer("A", at(day - 1, 23), side, 400, 50) for day in days for side in ("inc", "dec")]

    options = {"instructions": orders(*map(at, (14, 15, 16, 17))), "last": date(2024, 1, 17)}
    fpn = [Fpn("A", at(day, 0), 200, at(day + 1, 0), 200) for day in (15, 16)]
    assert "fpn on 2024-01-17; offers on 2024-01-16." in warnings(fpn=fpn, offers=offers(14, 15, 17), **options)[0]
    assert not warnings(offers=offers(2), outturn=[Outturn("A", at(1), 400)], **options)


@pytest.mark.parametrize(
    "times",
    [
        [at(14, 0), at(15, 23)],
        [at(14, 0), at(15, 23), at(16, 0)],  # the last two are in one Trading Day
        [datetime(2023, month, 5) for month in range(1, 13)],
    ],
)
def test_open_ended_offers_that_change_now_and_then_are_no_missing_download(times):
    offers = [Offer("A", time, side, 400, 50) for time in times for side in ("inc", "dec")]
    assert not warnings(offers=offers)
    ended = [evolve(row, end_time=row.effective_time + timedelta(hours=1)) for row in offers[:2]]
    assert "offers on 2024-01-15" in warnings(offers=ended)[0]


def test_a_unit_is_named_if_a_table_has_the_others():
    units = [generator("A"), generator("B"), Unit("W", "wind")]
    instructions = [*orders(at(14), at(15)), *orders(at(14), unit="B")]
    fpn, outturn = [Fpn("A", at(15, 0), 200, at(16, 0), 200)], [Outturn(name, at(1), 400) for name in "ABW"]
    assert warnings(units, instructions, fpn=fpn, outturn=outturn)[0].endswith("fpn has none for B.")


def test_an_instruction_in_the_wrong_year_is_named():
    [warning] = warnings(instructions=orders(at(14), at(15), datetime(2042, 1, 15)))
    assert "1 instruction, from 2042-01-15" in warning


@pytest.mark.parametrize(
    ("more", "said"),
    [
        ({"dwell_time_1": 10}, "never reads it for the unit: dwell_time_1 (did you mean dwell_time_up_1?) for A"),
        ({"maximum_ramp_down_rate": 4}, "never reads it for the unit: maximum_ramp_down_rate for A"),
        ({"block_load_hot": 30}, "never reads it for the unit: block_load_hot for A"),
        ({"dwell_up_time_1": 10}, "dwell_up_time_1 (did you mean dwell_time_up_1?)"),
        ({"ramp_up_rate_2": 9}, "ramp_up_rate_2 needs ramp_up_break_point_1 for A"),
        ({"ramp_up_break_point_1": 250}, "ramp_up_break_point_1 needs ramp_up_rate_2 for A"),
        ({"deloading_rate_1": 5, "deloading_rate_2": 2}, "deloading_rate_2 needs deload_break_point for A"),
        ({"dwell_time_up_1": 10}, "dwell_time_up_1 needs dwell_time_up_trigger_point_1 for A"),
        ({"soak_time_trigger_point_hot_2": 50}, "soak_time_trigger_point_hot_2 needs soak_time_hot_2 for A"),
        ({"dwell_time_up_1": 10, "dwell_time_up_trigger_point_1": 50}, "point_1 is outside the range of its rates"),
        ({"start_of_restricted_range_1": 150}, "start_of_restricted_range_1 needs end_of_restricted_range_1"),
    ],
)
def test_technical_data_with_no_effect_is_named_by_a_run_and_by_check(more, said):
    [warning] = warnings([generator(**more)])
    assert said in warning
    assert check(Data(units=[generator(**more)]), RULES).warnings == (warning,)


def test_whole_technical_data_and_zeros_are_quiet():
    whole = {"ramp_up_rate_2": 9, "ramp_up_break_point_1": 250, "dwell_time_up_1": 5}
    assert not warnings([generator(**whole, dwell_time_up_trigger_point_1=220, dwell_time_1=0, soak_time_hot_1=0)])


def test_what_is_read_depends_on_the_rule_set_and_the_unit():
    dwell = {"dwell_time_1": 10, "dwell_time_trigger_point_1": 220, "end_point_of_start_up_period": 100}
    assert not any(
        "dwell" in one for one in warnings([generator(**dwell)], rules=semrules.load_rules("appendix-p-2007"))
    )
    others = [Unit("D", "demand_side", {"ramp_down_rate_1": 2}), Unit("W", "wind", {"ramp_down_rate_1": 2})]
    first = warnings([generator(), *others])[0]
    assert "ramp_down_rate_1 for W; ramp_down_rate_1 (did you mean maximum_ramp_down_rate?) for D" in first


def test_a_later_row_of_the_units_table_is_examined_too():
    later = Unit("A", "generator", {**RATES, "ramp_up_rate_2": 9}, trading_day=date(2024, 1, 16))
    assert "ramp_up_rate_2 needs" in warnings([generator(), later])[0]


def test_a_blank_target_is_a_fault_only_if_it_would_have_set_the_starting_level():
    blank = Instruction("A", at(14, 15), "MWOF")
    assert not warnings(instructions=[blank, *orders(at(14, 18), at(15))])
    with pytest.raises(InputError, match=r"target_level.*level at which the run starts"):
        warnings(instructions=[blank, *orders(at(14, 9), at(15))])


def test_an_end_at_59_seconds_is_the_next_minute():
    short = HALF_PAST - timedelta(seconds=1)
    limit = Instruction("W", at(15, 9), "WIND", 80, combination_code="CURL")
    data = Data(units=[Unit("W", "wind")], instructions=[limit], outturn=[Outturn("W", TEN, 50, end_time=short)])
    [row] = semrules.profile(data, RULES, start=TEN, end=HALF_PAST).dispatch_quantities
    assert row.quantity_mwh == 25  # 50 MW for half an hour
    # 20 MW above an FPN of 180 MW is 10 MWh, whether or not the next stretch starts in that last second.
    for next_start in (short, HALF_PAST):
        fpn = [Fpn("A", at(15, 0), 180, short, 180), Fpn("A", next_start, 180, at(16, 0), 180)]
        data = Data(units=[generator()], instructions=orders(at(14), at(15, 9)), fpn=fpn)
        result = semrules.profile(data, RULES, start=at(15, 9), end=HALF_PAST)
        assert sum(row.offer_mwh for row in result.acceptances if row.period_start.hour == 10) == pytest.approx(10)


def test_warnings_are_ranked_folded_and_the_same_from_memory_files_and_workers(tmp_path):
    header = "unit_id,effective_time,code,target_level,Reason\n"
    files = {
        "units.csv": f"unit_id,unit_type,{','.join(RATES)},ramp_up_rate_2\n"
        + "".join(f"{name},generator,400,100,2.5,5,9\n" for name in "AB"),
        "14.csv": f"{header}A,01/14/2024 12:00,MWOF,200,x\n{header}b,01/14/2024 12:00,MWOF,200,x\n",
        "16.csv": f"{header}A,01/16/2024 12:00,MWOF,210,x\nA,01/16/2042 12:00,MWOF,210,x\n",
        "fpn.csv": "unit_id,from_time,from_mw,to_time,to_mw\na,2024-01-15T00:00,200,2024-01-18T00:00,200\n",
    }
    (data := tmp_path / "data").mkdir()
    for name, text in files.items():
        (data / name).write_text(text)
    window = {"start": DAY, "end": date(2024, 1, 16)}
    found = list(semrules.profile(semrules.read_data(data, date_order="mdy"), RULES, **window).warnings)
    said = [
        "No unit has an",
        "Over 180 days",
        "none for B",
        "needs ramp_up_break_point_1 for A, B",
        "goes for 16.csv:1",
    ]
    assert len(found) == len(said) and all(map(str.__contains__, found, said))
    with ThreadPoolExecutor(2) as pool:
        for out, executor in ((tmp_path / "one", None), (tmp_path / "two", pool)):
            semrules.profile_files(data, RULES, out, date_order="mdy", executor=executor, **window)
            record = json.loads((out / "run.json").read_text())
            assert record["warnings"] == found and record["options"]["date_order"] == "mdy"
