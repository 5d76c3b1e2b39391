"""Which faults stop a run, and what `keep_going` does with the rest."""

import csv
import json
from concurrent.futures import ThreadPoolExecutor
from datetime import UTC, date, datetime

import pytest
from attrs import evolve

from semrules import Data, InputError, Instruction, State, load_rules, profile, profile_files, read_data

HEADERS = {
    "units": "unit_id,unit_type,maximum_generation,minimum_stable_generation,ramp_up_rate_1,ramp_down_rate_1",
    "instructions": "unit_id,effective_time,code,target_level",
    "fpn": "unit_id,from_time,from_mw,to_time,to_mw",
    "outturn": "unit_id,effective_time,outturn_availability,last_status_change_time",
    "meter": "unit_id,period_start,metered_mwh",
    "offers": "unit_id,effective_time,direction,quantity,price",
    "frequency": "period_start,nominal_frequency,average_frequency",
    "rates": "trading_day,euro_per_pound",
}
SOUND = {
    "units": ["A,generator,400,50,10,10", "B,generator,400,50,10,10"],
    "instructions": [
        "A,2024-01-15T08:00,MWOF,100",
        "A,2024-01-15T10:00,MWOF,200",
        "B,2024-01-15T08:00,MWOF,100",
    ],
}
WINDOW = {"start": datetime(2024, 1, 15, 10), "end": datetime(2024, 1, 15, 10, 30)}
IN_WINDOW = "--from 2024-01-15T10:00 --to 2024-01-15T10:30"
# A takes 10 minutes from 100 to 200 MW, and holds that for 20. B holds 100 MW.
OF_A, OF_B = pytest.approx((150 * 10 + 200 * 20) / 60), 50


@pytest.fixture
def folder(tmp_path):
    def write(**more):
        data = tmp_path / "data"
        data.mkdir(exist_ok=True)
        for table in {*SOUND, *more}:
            (data / f"{table}.csv").write_text("\n".join([HEADERS[table], *SOUND.get(table, ()), *more.get(table, ())]))
        return data

    return write


def in_memory(data, **options):
    result = profile(read_data(data, defer_faults=True), load_rules(), **options)
    rows = [(row.unit_id, row.quantity_mwh) for row in result.dispatch_quantities]
    return rows, result.warnings, {unit: [fault.line for fault in own] for unit, own in result.left_out.items()}


def from_files(data, **options):
    record = profile_files(data, load_rules(), data.parent / "out", **options)
    with (data.parent / "out/dispatch_quantities.csv").open() as file:
        rows = [(row["unit_id"], float(row["quantity_mwh"])) for row in csv.DictReader(file)]
    return (
        rows,
        record["warnings"],
        {unit: [fault["line"] for fault in own] for unit, own in record["left_out"].items()},
    )


each_way = pytest.mark.parametrize("run", [in_memory, from_files])


@each_way
@pytest.mark.parametrize(
    ("table", "rows"),
    [
        ("instructions", ["A,2024-01-15T10:30,MWOF,ten"]),
        ("instructions", ["A,2024-01-20T10:00,MOWF,100"]),
        ("instructions", ["A,2024-01-15T07:00,MWOF,ten"]),  # the one at 08:00 replaces it
        ("instructions", ["OTHER,2024-01-15T10:10,MWOF,ten"]),
        ("instructions", ["OTHER,noon,MWOF,10"]),
        ("instructions", ["OTHER,2024-01-15T10:10,MWOF,1e12"]),
        ("meter", ["A,2024-01-14T10:00,ten"]),
        ("frequency", ["2024-01-15T10:30,50,ten"]),
        ("rates", ["2024-01-14,ten"]),
        ("outturn", ["A,2024-01-14T10:00,ten,", "A,2024-01-15T06:00,400,"]),
        ("offers", ["A,2024-01-13T00:00,inc,400,ten", "A,2024-01-14T00:00,inc,400,50"]),
        ("fpn", ["A,2024-01-14T00:00,ten,2024-01-15T00:00,100", "A,2024-01-15T00:00,100,2024-01-16T00:00,100"]),
    ],
)
def test_a_fault_that_cannot_change_the_results_is_a_warning(folder, run, table, rows):
    quantities, warnings, left_out = run(folder(**{table: rows}), **WINDOW)
    assert (quantities, left_out) == ([("A", OF_A), ("B", OF_B)], {})
    (warning,) = (one for one in warnings if one.startswith("The input has 1 fault that these results do not depend"))
    assert f"{table}.csv:{len(SOUND.get(table, ())) + 2}:" in warning


@each_way
@pytest.mark.parametrize(
    ("table", "rows"),
    [
        ("instructions", ["A,2024-01-15T10:29,MWOF,ten"]),
        ("instructions", ["A,2024-01-15T09:00,MWOF,ten"]),  # it sets the starting level
        ("instructions", ["A,2024-01-15T09:00,MWOF,"]),
        ("instructions", ["A,2024-01-15T07:00,MOWF,100"]),  # it might be a limit that is still open
        ("instructions", ["A,noon,MWOF,100"]),
        ("meter", ["A,2024-01-15T10:00,ten"]),
        ("outturn", ["A,2024-01-01T10:00,ten,"]),  # it holds until it is replaced
        ("outturn", ["A,2024-01-01T10:00,ten,", "A,2024-01-15T06:00,,2024-01-15T06:00"]),
        ("outturn", ["A,2024-01-15T07:00,ten,", "A,2024-01-15T09:00,400,"]),  # it may cap the target at 08:00
        ("outturn", ["A,2024-01-15T12:00,ten,2024-01-15T09:00"]),
        ("offers", ["A,2024-01-01T00:00,inc,400,ten"]),
        ("fpn", ["A,2024-01-15T09:00,ten,2024-01-15T11:00,100"]),
        ("units", ["A,generator,400,50,ten,10"]),
    ],
)
def test_a_fault_that_could_change_a_unit_stops_the_run_or_leaves_the_unit_out(folder, run, table, rows):
    data, line = folder(**{table: rows}), len(SOUND.get(table, ())) + 2
    with pytest.raises(InputError) as error:
        run(data, **WINDOW)
    assert (error.value.faults[0].file, error.value.faults[0].line) == (f"{table}.csv", line)
    quantities, warnings, left_out = run(data, **WINDOW, keep_going=True)
    assert (quantities, list(left_out), left_out["A"][0]) == ([("B", OF_B)], ["A"], line)
    assert warnings[0].startswith("A is left out, for ")
    assert not any("do not depend on" in warning for warning in warnings)
    assert run(data, **WINDOW, units=["B"])[0] == [("B", OF_B)]


@each_way
@pytest.mark.parametrize(
    ("table", "row"),
    [
        ("instructions", ",2024-02-15T10:00,MWOF,100"),
        ("instructions", "2024-01-15T10:10,MWOF,100"),  # its first cell is missing
        ("instructions", "A,2024-01-20T10:00,MWOF,100B,2024-01-15T10:10,MWOF,300"),  # a line break was lost
        ("frequency", "2024-01-15T10:00,50,ten"),
        ("rates", "2024-01-15,ten"),
    ],
)
def test_a_fault_that_may_be_any_units_stops_even_a_run_that_keeps_going(folder, run, table, row):
    with pytest.raises(InputError) as error:
        run(folder(**{table: [row]}), **WINDOW, keep_going=True)
    assert {fault.file for fault in error.value.faults} == {f"{table}.csv"}


@each_way
@pytest.mark.parametrize(
    ("table", "rows"),
    [
        ("meter", ["A,2024-01-15T{}:00,1", "A,2024-01-15T{}:00,2"]),
        ("frequency", ["2024-01-15T{}:00,50,50", "2024-01-15T{}:00,50,49"]),
        ("fpn", ["A,2024-01-15T{}:00,100,2024-01-15T20:00,100", "A,2024-01-15T19:00,90,2024-01-15T20:00,90"]),
    ],
)
def test_rows_that_contradict_each_other_matter_only_if_one_is_in_the_window(folder, run, table, rows):
    quantities, warnings, _ = run(folder(**{table: [row.format(18) for row in rows]}), **WINDOW)
    assert quantities == [("A", OF_A), ("B", OF_B)]
    assert any(f"{table}.csv:3:" in warning for warning in warnings)
    with pytest.raises(InputError, match=f"{table}.csv:3:"):
        run(folder(**{table: [row.format(10) for row in rows]}), **WINDOW)


def test_a_skipped_id_that_is_nearly_a_listed_one_is_warned_of_first(folder):
    rows = ["GU_1,2024-01-15T08:00,MWOF,100", "GU 1,2024-01-15T10:00,MWOF,200", "GU_2,2024-01-15T10:00,MWOF,200"]
    _, warnings, _ = in_memory(folder(units=["GU_1,generator,400,50,10,10"], instructions=rows), **WINDOW)
    assert warnings[0] == "Some skipped rows may be a listed unit's, with its id misspelt: 'GU 1' for GU_1."


@each_way
def test_a_row_after_the_window_matters_while_it_could_undo_a_start(folder, run):
    start = ["C,2024-01-14T00:00,DESY,", "C,2024-01-15T10:20,SYNC,50"]
    loading = ",loading_rate_hot_1,loading_rate_warm_1,loading_rate_cold_1,hot_cooling_boundary,warm_cooling_boundary"
    header = HEADERS["units"] + loading
    rows = [f"{row},5,5,5,1,2" for row in (*SOUND["units"], "C,generator,400,50,10,10")]

    def left_out(time):
        data = folder(instructions=[*start, f"C,2024-01-15T{time},FIAL,"])
        (data / "units.csv").write_text("\n".join([header, *rows]))
        return run(data, **WINDOW, keep_going=True)[2]

    assert left_out("11:00") == {"C": [7]}
    assert left_out("14:00") == {}


@each_way
def test_an_fpn_after_the_window_matters_while_a_closing_aims_at_it(folder, run):
    # From 10:25 A closes from 350 MW to its FPN of 100, which takes until 10:50.
    def left_out(time):
        fpn = [f"A,2024-01-15T00:00,100,2024-01-15T{time},100", f"A,2024-01-15T{time},ten,2024-01-16T00:00,100"]
        return run(folder(instructions=["A,2024-01-15T10:05,MWOF,350"], fpn=fpn), **WINDOW, keep_going=True)[2]

    assert left_out("10:40") == {"A": [3]}
    assert left_out("14:00") == {}


@each_way
def test_with_no_window_a_late_instruction_matters_since_it_would_set_the_window(folder, run):
    with pytest.raises(InputError, match=r"instructions\.csv:5"):
        run(folder(instructions=["A,2024-01-20T10:00,MWOF,ten"]))


@each_way
def test_a_unit_whose_own_row_is_unreadable_is_not_taken_for_a_skipped_one(folder, run):
    data = folder(units=["C,,400,50,10,10"], instructions=["C,2024-01-15T08:00,MWOF,100"])
    with pytest.raises(InputError, match=r"units\.csv:4"):
        run(data, **WINDOW)
    _, warnings, left_out = run(data, **WINDOW, keep_going=True)
    assert left_out == {"C": [4]}
    assert not any("skipped" in warning for warning in warnings)


# C has no ramp rates, and needs one only on the 16th.
LATE_FAULT = {
    "units": ["C,generator,400,50,,"],
    "instructions": ["C,2024-01-14T08:00,MWOF,100", "C,2024-01-16T10:00,MWOF,200", "B,2024-01-14T08:00,MWOF,100"],
}
TWO_DAYS = {"start": date(2024, 1, 15), "end": date(2024, 1, 16)}


@each_way
@pytest.mark.parametrize("threads", [0, 2])
def test_a_fault_on_the_last_day_leaves_the_unit_out_of_every_day(folder, run, threads):
    with ThreadPoolExecutor(2) as pool:
        options = {"units": ["B", "C"], "keep_going": True, "executor": pool if threads else None}
        quantities, _, left_out = run(folder(**LATE_FAULT), **TWO_DAYS, **options)
    assert (quantities, left_out) == ([("B", OF_B)] * 96, {"C": [4]})


def test_a_unit_that_was_left_out_does_not_carry_on_in_silence(folder):
    data, rules = read_data(folder(**LATE_FAULT)), load_rules()
    first = profile(data, rules, start=WINDOW["start"], end=datetime(2024, 1, 16))
    second = profile(data, rules, day=date(2024, 1, 16), state=first.state, keep_going=True)
    assert (first.ok, second.ok) == (True, False)
    assert repr(second.state).startswith("<State of 2 units")
    third = profile(data, rules, day=date(2024, 1, 17), state=State.from_json(second.state.to_json()))
    assert any(warning.startswith("The run that saved the state left out C for faults") for warning in third.warnings)


def test_history_is_not_needed_when_a_state_stands_for_it(folder):
    rules = load_rules()
    state = profile(read_data(folder()), rules, start=WINDOW["start"], end=datetime(2024, 1, 16)).state
    data = read_data(folder(instructions=["A,2024-01-15T12:00,MOWF,100"]), defer_faults=True)
    result = profile(data, rules, day=date(2024, 1, 16), state=state, units=["A"])
    assert {row.quantity_mwh for row in result.dispatch_quantities} == {100}


def test_with_no_sound_unit_the_faults_are_raised(folder):
    with pytest.raises(InputError, match="ramp_up_rate_1"):
        in_memory(folder(**LATE_FAULT), **TWO_DAYS, units=["C"], keep_going=True)


def test_records_that_were_built_in_memory_are_judged_alike(folder):
    data = read_data(folder())
    late = Instruction("A", datetime(2024, 1, 16, tzinfo=UTC), "MOWF", 100)
    result = profile(evolve(data, instructions=(*data.instructions, late)), load_rules(), **WINDOW)
    assert [row.quantity_mwh for row in result.dispatch_quantities] == [OF_A, OF_B]
    assert any("MOWF" in warning for warning in result.warnings)


def test_reading_defers_no_fault_unless_asked(folder):
    with pytest.raises(InputError, match="ten"):
        read_data(folder(meter=["A,2024-01-14T10:00,ten"]))


def test_frames_can_defer_their_faults():
    pandas = pytest.importorskip("pandas")
    rows = {**SOUND, "instructions": [*SOUND["instructions"], "A,2024-01-15T10:10,MWOF,ten"]}
    frames = {
        name: pandas.DataFrame([row.split(",") for row in rows[name]], columns=HEADERS[name].split(","))
        for name in rows
    }
    result = profile(Data.from_frames(**frames, defer_faults=True), load_rules(), **WINDOW, keep_going=True)
    assert [(fault.file, fault.line) for fault in result.left_out["A"]] == [("instructions", 4)]


@pytest.mark.parametrize(
    "command",
    [
        "profile data",
        "profile data --out results.xlsx",
        "diff npdr-draft npdr-draft --data data",
        "coverage --data data",
    ],
)
def test_a_command_names_the_units_that_it_left_out_and_exits_with_1(folder, invoke, command):
    folder()
    assert invoke(f"{command} {IN_WINDOW} --keep-going").status == 0
    folder(instructions=["A,2024-01-15T10:10,MWOF,ten"])
    assert invoke(f"{command} {IN_WINDOW}").status == 2
    done = invoke(f"{command} {IN_WINDOW} --keep-going")
    assert done.status == 1
    assert "Left out for faults: 1 unit (A)." in done.out
    assert "A is left out, for a fault: instructions.csv:5: target_level = 'ten'" in done.err


def test_a_report_and_run_json_name_them_too(folder, invoke, tmp_path):
    folder(instructions=["A,2024-01-15T10:10,MWOF,ten"])
    assert invoke(f"report data {IN_WINDOW} --keep-going --out report.html").status == 1
    assert "A is left out, for a fault" in (tmp_path / "report.html").read_text()
    invoke(f"profile data {IN_WINDOW} --keep-going --out out")
    record = json.loads((tmp_path / "out/run.json").read_text())
    assert record["options"]["keep_going"] is True
    assert list(record["left_out"]["A"][0]) == ["message", "file", "line", "column", "value", "hint", "unit_id"]
