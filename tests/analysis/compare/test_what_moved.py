"""What moved between two runs. The unit ramps at 2 MW a minute, so each figure is the area of a simple shape."""

import json
import shutil
from datetime import UTC, date, datetime, timedelta

import pytest
from attrs import evolve

import semrules
from semrules import Data, Fpn, Frequency, Instruction, Offer, Outturn, Source, Unit
from semrules._shipped import fixtures_folder

RULES = semrules.load_rules("npdr-draft")
DAY = date(2024, 1, 15)
TECHNICAL = {
    "registered_capacity": 400,
    "maximum_generation": 400,
    "minimum_stable_generation": 80,
    "ramp_up_rate_1": 2,
    "ramp_down_rate_1": 2,
    "loading_rate_hot_1": 2,
    "engineering_tolerance": 0.01,
}


def at(hours):
    return datetime(2024, 1, 15, tzinfo=UTC) + timedelta(hours=hours)


def mwof(hours, level, **more):
    return Instruction("G", at(hours), "MWOF", level, **more)


BASE = Data(
    units=[Unit("G", "generator", TECHNICAL)],
    instructions=[mwof(-4, 100), mwof(10, 160), mwof(12, 100)],
    fpn=[Fpn("G", at(hours), 100, at(hours + 2), 100) for hours in range(0, 72, 2)],
    offers=[Offer("G", at(-4), "inc", 400, 50), Offer("G", at(-4), "dec", 400, 40)],
)
CORRECTED = evolve(BASE, instructions=[mwof(-4, 100), mwof(10, 130, source=Source("orders", 7)), mwof(12, 100)])


def run(data=BASE, rules=RULES, **options):
    return semrules.profile(data, rules, **(options if "start" in options else {"day": DAY, **options}))


def daily(data, days=3):
    results = []
    for number in range(days):
        results.append(run(data, day=DAY + timedelta(number), state=results[-1].state if results else None))
    return results


def added(data, table, *rows):
    return evolve(data, **{table: [*getattr(data, table), *rows]})


def said(period):
    return [cause.says for cause in period.causes]


def test_a_corrected_instruction_gives_the_change_in_each_period_and_its_row():
    found = semrules.compare(run(), run(CORRECTED))
    # To 160 MW, the ramp takes the half hour and adds 15 MWh. To 130 MW, it takes 15 minutes: 3.75 + 7.5 MWh.
    # On the way down the two add 15 and 3.75 MWh.
    changes = {at(10): -3.75, at(10.5): -15, at(11): -15, at(11.5): -15, at(12): -11.25}
    assert {one.period_start: one.change.quantity_mwh for one in found.periods} == changes
    (unit,) = found.units
    assert (unit.unit_id, unit.periods, unit.change.quantity_mwh) == ("G", 5, -60)
    assert unit.change.offer_mwh + unit.change.bid_mwh == -60
    assert found.periods[1].change.money == -15 * 50
    (cause,) = {cause for one in found.periods for cause in one.causes}
    assert (cause.kind, cause.time, cause.file, cause.line) == ("instruction", at(10), "orders", 7)
    assert "target_level was 160, and is 130" in cause.says
    assert all(one.causes for one in found.periods)
    assert (found.ok, found.compared, found.differences, found.unmatched) == (False, 48, (), ())


def test_each_of_two_corrections_gets_its_own_periods():
    found = semrules.compare(run(), run(added(CORRECTED, "instructions", mwof(22, 110))))
    times = {one.period_start: [cause.time for cause in one.causes] for one in found.periods}
    assert (times[at(11)], times[at(22)]) == ([at(10)], [at(22)])
    assert said(found.periods[-1]) == ["MWOF 110 MW at 2024-01-15T22:00:00Z is only in the new run."]
    assert [one.time for one in found.periods[-1].earlier] == [at(10)]


def test_the_order_place_and_repetition_of_rows_move_nothing():
    rows = [evolve(row, source=Source("other", line)) for line, row in enumerate(BASE.instructions[::-1] * 2)]
    assert semrules.compare(run(), run(evolve(BASE, instructions=rows))).ok
    found = semrules.compare(run(evolve(BASE, instructions=rows)), run(CORRECTED))
    assert {cause.time for one in found.periods for cause in (*one.causes, *one.earlier)} == {at(10)}


def test_a_late_fail_is_named_with_the_start_that_it_undoes():
    started = evolve(BASE, instructions=[Instruction("G", at(-1), "DESY"), Instruction("G", at(23.5), "SYNC")])
    started = evolve(started, units=[Unit("G", "generator", {**TECHNICAL, "hot_cooling_boundary": 99})])
    failed = added(started, "instructions", Instruction("G", at(23.75), "FAIL"))
    (period,) = semrules.compare(run(started), run(failed)).periods
    assert period.change.quantity_mwh == -15  # half an hour of loading from 0 to 60 MW
    assert "its outcome was profiled, and is ignored (sequence/failed-start)" in said(period)[0]
    assert said(period)[1] == (
        "FAIL at 2024-01-15T23:45:00Z is only in the new run, where sequence/failed-start applies: "
        "A FAIL soon after a SYNC wipes out the SYNC and everything since."
    )


def test_an_fpn_row_that_lasts_for_days_is_one_difference_until_the_runs_agree_again():
    def notified(*levels):
        hours = [(0, 48), (48, 72), (72, 96)]
        rows = [Fpn("G", at(start), mw, at(end), mw) for (start, end), mw in zip(hours, levels, strict=True)]
        return daily(evolve(BASE, fpn=rows), days=4)

    found = semrules.compare(notified(100, 100, 100), notified(90, 100, 90))
    causes = {one.period_start: said(one) for one in found.periods}
    says = "The fpn table differs, first in a row that is in force at 2024-01-{}T00:00:00Z."
    assert causes[at(5)] == causes[at(30)] == [says.format(15)]
    assert causes[at(80)] == [says.format(18)]


@pytest.mark.parametrize(
    ("changed", "first", "change", "says"),
    [
        (  # 10 MW less notified for two hours is 5 MWh more offered in each half hour, and the quantity stays
            {"fpn": [evolve(row, from_mw=90, to_mw=90) if row.from_time == at(16) else row for row in BASE.fpn]},
            at(16),
            {"quantity_mwh": 0, "offer_mwh": 5},
            "The fpn table differs, first in a row that is in force at 2024-01-15T16:00:00Z.",
        ),
        (  # the 15 MWh of the ramp, at 10 more
            {"offers": [evolve(BASE.offers[0], price=60), BASE.offers[1]]},
            at(10),
            {"quantity_mwh": 0, "offer_mwh": 0, "money": 150},
            "The offers table differs, in rows that start at 2024-01-14T20:00:00Z.",
        ),
        (  # 160 MW in 15 minutes adds 7.5 + 15 MWh, where 15 were added
            {"units": [Unit("G", "generator", {**TECHNICAL, "ramp_up_rate_1": 4})]},
            at(10),
            {"quantity_mwh": 7.5},
            "The units table differs: ramp_up_rate_1 from 2 to 4.",
        ),
        (  # the same, by a column that decisions do not have
            {"instructions": [mwof(-4, 100), mwof(10, 160, dispatch_ramp_up_rate=4), mwof(12, 100)]},
            at(10),
            {"quantity_mwh": 7.5},
            "The instructions table differs, in rows that start at 2024-01-15T10:00:00Z.",
        ),
        (  # 10 MW more from the start
            {"instructions": [mwof(-4, 110), *BASE.instructions[1:]]},
            at(0),
            {"quantity_mwh": 5},
            "MWOF 110 MW at 2024-01-14T20:00:00Z: target_level was 100, and is 110.",
        ),
    ],
)
def test_other_input_is_traced_to_its_table(changed, first, change, says):
    period = semrules.compare(run(), run(evolve(BASE, **changed))).periods[0]
    assert (period.period_start, said(period)) == (first, [says])
    assert {name: getattr(period.change, name) for name in change} == change


def test_what_the_results_cannot_show_is_not_traced_to_an_earlier_difference():
    rules = semrules.load_rules(parameters={"mw_tolerance": 1.5, "regulation_factor": 0.04})
    old = run(evolve(BASE, frequency=[Frequency(at(20), 50, 50)]), rules)
    found = semrules.compare(old, run(evolve(CORRECTED, frequency=[Frequency(at(20), 50, 49.98)]), rules))
    last = found.periods[-1]
    assert (last.period_start, last.causes, [one.time for one in last.earlier]) == (at(20), (), [at(10)])
    # 1.5 MW, and then 0.02 Hz * 400 MW / (0.04 * 50 Hz) more
    assert [(one.name, one.old, one.new) for one in last.columns] == [("tolerance_over_mw", "1.5", "5.5")]
    assert "1 of those could not be traced" in found.to_text()
    assert "not traced (earlier: 1)" in found.to_text()


def test_volumes_with_no_fpn_are_unknown_and_not_zero():
    late_fpn = evolve(BASE, fpn=[row for row in BASE.fpn if row.from_time >= at(24)])
    window = {"start": DAY, "end": DAY + timedelta(1)}
    found = semrules.compare(run(late_fpn, **window), run(**window))
    assert [one.period_start for one in found.periods] == [at(half / 2) for half in range(48)]
    quiet, busy = found.periods[0], found.periods[21]
    assert (quiet.old.offer_mwh, quiet.new.offer_mwh, busy.old.offer_mwh, busy.new.offer_mwh) == (None, 0, None, 30)
    assert found.units[0].change == (0, None, None, None)
    assert "unknown to 30.000" in found.to_text(top=0)


def test_a_quantity_that_one_run_cannot_give_has_no_change():
    wind = Data(units=[Unit("W", "wind", priority_dispatch=True)], outturn=[Outturn("W", at(0), 40, end_time=at(23.5))])
    (period,) = semrules.compare(run(wind), run(added(wind, "outturn", Outturn("W", at(23.5), 60)))).periods
    assert (period.old.quantity_mwh, period.new.quantity_mwh, period.change.quantity_mwh) == (None, 30, None)
    assert [cause.table for cause in period.causes] == ["outturn"]


def test_days_and_units_that_one_side_lacks_are_named_and_not_compared():
    more = added(
        added(BASE, "units", Unit("H", "generator", TECHNICAL)), "instructions", evolve(mwof(-4, 90), unit_id="H")
    )
    found = semrules.compare(daily(BASE), run(more))
    assert (found.ok, found.compared, found.periods) == (False, 48, ())
    stretches = [(one.only_in, one.start, one.end, one.unit_ids) for one in found.unmatched]
    assert stretches == [("new", at(0), at(24), ("H",)), ("old", at(24), at(72), ("G",))]
    assert semrules.compare(run(), run(more), units=["G"]).ok
    assert "Nothing was compared" in semrules.compare(run(), daily(BASE)[1]).to_text()


def test_a_correction_is_followed_over_midnight_however_the_days_were_run():
    late = added(BASE, "instructions", mwof(23.5, 160), mwof(25, 100))
    whole = semrules.compare(*(run(data, start=DAY, end=DAY + timedelta(2)) for data in (BASE, late)))
    assert [one.change.quantity_mwh for one in whole.periods] == [15, 30, 30, 15]
    assert [cause.time for cause in whole.periods[1].causes] == [at(23.5)]
    assert semrules.compare(daily(BASE), daily(late)) == whole
    assert semrules.compare(run(start=DAY, end=DAY + timedelta(2)), daily(late)) == whole
    second_day = semrules.compare(daily(BASE)[1], daily(late)[1]).periods[0]
    assert said(second_day) == [
        "The instructions table differs, in rows that start between 2024-01-15T10:00:00Z and 2024-01-15T23:30:00Z."
    ]


def test_a_run_that_forgot_its_state_is_told_so():
    late = added(BASE, "instructions", mwof(23.75, 160))
    period = semrules.compare(daily(late)[1], run(late, day=DAY + timedelta(1))).periods[0]
    assert "start" in [cause.kind for cause in period.causes]


def test_other_rules_are_said_and_are_a_cause():
    found = semrules.compare(run(), run(rules=semrules.load_rules(parameters={"lag_time": 2})))
    (rules,) = found.differences
    assert rules.kind == "rules" and "lag_time=2" in rules.says
    assert rules.says in found.to_text()
    other = semrules.compare(run(), run(rules=semrules.load_rules("appendix-p-2007"), start=at(0), end=at(24)))
    assert other.periods and all(one.causes[0].kind == "rules" for one in other.periods)
    assert {one.new.offer_mwh for one in other.periods} == {None}  # that version has no acceptances


def test_a_later_as_of_is_said_and_traced_to_the_instruction_that_it_lets_in():
    data = added(BASE, "instructions", Instruction("G", at(23.75), "TRIP", issue_time=at(50)))
    found = semrules.compare(run(data, as_of=at(36)), run(data, as_of=at(108)))
    assert [one.says for one in found.differences] == [
        "The option as_of was 2024-01-16T12:00:00Z, and is 2024-01-19T12:00:00Z."
    ]
    (period,) = found.periods
    assert period.change.quantity_mwh == -25
    assert said(period) == ["TRIP at 2024-01-15T23:45:00Z: its outcome was not_yet_issued, and is profiled."]


@pytest.fixture(scope="module")
def written(tmp_path_factory):
    top = tmp_path_factory.mktemp("written")
    for name, data, file_format in (("old", BASE, "csv"), ("new", CORRECTED, "parquet")):
        for result in daily(data, 2):
            result.write(top / name / str(result.start.date()), file_format=file_format)
    return top


@pytest.fixture
def folders(written, tmp_path):
    shutil.copytree(written, tmp_path, dirs_exist_ok=True)
    return tmp_path / "old", tmp_path / "new"


def test_folders_give_what_results_do_and_the_command_prints_it(folders, invoke):
    found = semrules.compare(*folders)
    assert found == semrules.compare(daily(BASE, 2), daily(CORRECTED, 2))
    printed = invoke("compare old new")
    assert (printed.status, printed.out, printed.err) == (1, found.to_text(), "")
    document = invoke("compare old new --format json").json()
    assert document == json.loads(found.to_json())
    assert document["periods"][1]["change"] == {"quantity_mwh": -15, "offer_mwh": -15, "bid_mwh": 0, "money": -750}
    assert invoke("compare old/2024-01-16 new/2024-01-16").status == 0
    assert "for the 2 that moved most" in invoke("compare old new --top 2").out


def test_a_market_in_every_form_is_the_same_and_write_gives_the_files_of_profile_files(tmp_path):
    folder = fixtures_folder() / "market-day"
    rules = semrules.load_rules(fixtures_folder() / "proposals" / "imbalance-value")
    result = semrules.profile(semrules.read_data(folder, timezone="Europe/Dublin"), rules, day=DAY)
    semrules.profile_files(folder, rules, tmp_path / "files", day=DAY, timezone="Europe/Dublin")
    result.write(tmp_path / "csv")
    contents = [{file.name: file.read_text() for file in (tmp_path / name).iterdir()} for name in ("files", "csv")]
    assert contents[0] == contents[1]
    result.write(tmp_path / "parquet", file_format="parquet")
    for found in (semrules.compare(result, tmp_path / "csv"), semrules.compare(tmp_path / "csv", tmp_path / "parquet")):
        assert (found.ok, found.compared, found.differences) == (True, 12 * 48, ())


def test_write_records_the_state_and_spares_the_users_files(folders):
    old, _ = folders
    assert json.loads((old / "2024-01-16" / "run.json").read_text())["options"]["state"]["sha256"]
    (old / "profiles.csv").write_text("mine")
    with pytest.raises(semrules.InputError, match=r"profiles\.csv"):
        run().write(old)
    assert (old / "profiles.csv").read_text() == "mine"


def test_an_id_that_csv_guards_from_spreadsheets_is_the_same_unit(tmp_path):
    result = run(Data(units=[Unit("-W", "wind", priority_dispatch=True)], outturn=[Outturn("-W", at(0), 40)]))
    result.write(tmp_path)
    assert semrules.compare(result, tmp_path).ok


def edit_record(folder, change):
    record = json.loads((folder / "run.json").read_text())
    change(record)
    (folder / "run.json").write_text(json.dumps(record))


def test_a_table_that_one_run_left_out_is_warned_of(folders):
    old, new = (folder / "2024-01-15" for folder in folders)
    edit_record(old, lambda record: [record["rows"].pop(name) for name in ("acceptances.csv", "decisions.csv")])
    found = semrules.compare(old, new)
    assert [one.change for one in found.units] == [(-60, None, None, None)]
    assert len(found.warnings) == 2
    assert said(found.periods[0]) == ["The instructions table differs, in rows that start at 2024-01-15T10:00:00Z."]


def test_another_release_is_said(folders):
    old, new = (folder / "2024-01-15" for folder in folders)
    edit_record(old, lambda record: [record.pop("without_acceptances"), record["product"].pop("engine")])
    found = semrules.compare(old, new)
    assert [one.kind for one in found.differences] == ["engine"]
    assert len(found.periods) == 5


def replace_in(file, old, new):
    file.write_text(file.read_text().replace(old, new, 1))


@pytest.mark.parametrize(
    ("damage", "message"),
    [
        (lambda day: (day / "run.json").unlink(), r"run\.json: this is missing or damaged"),
        (lambda day: (day / "state.json").unlink(), r"state\.json: there is no such file"),
        (lambda day: (day / "acceptances.csv").unlink(), r"acceptances\.csv: this cannot be read"),
        (lambda day: (day / "acceptances.csv").write_text("unit_id\n"), "has 0 rows, but its run wrote"),
        (lambda day: replace_in(day / "dispatch_quantities.csv", ",50,", ",fifty,"), "fifty"),
        (lambda day: replace_in(day / "dispatch_quantities.csv", ",50,", ","), "line 2 has 9 cells"),
        (lambda day: replace_in(day / "decisions.csv", "outcome", "fate"), "lacks 'outcome'"),
        (lambda day: shutil.copytree(day, day.with_name("copy")), "both cover 2024-01-15T00:00:00Z"),
        (lambda day: edit_record(day, lambda record: record.update(format_version=2)), "Upgrade semrules"),
        (lambda day: (day.parents[1] / "new" / day.name / "decisions.parquet").write_text("?"), r"decisions\.parquet"),
    ],
)
def test_damaged_results_are_refused(folders, damage, message):
    damage(folders[0] / "2024-01-15")
    with pytest.raises(semrules.InputError, match=message):
        semrules.compare(*folders)


def test_wrong_arguments_are_refused(tmp_path):
    result = run()
    for new, options, message in [
        (BASE, {}, "of type Data"),
        ([], {}, "holds no results"),
        (tmp_path, {}, "there is no run.json here"),
        (tmp_path / "absent", {}, "no such folder"),
        (run(period=5), {}, "periods of 30 minutes"),
        (result, {"units": ["X"]}, "neither run has results for 'X'"),
    ]:
        with pytest.raises(semrules.InputError, match=message):
            semrules.compare(result, new, **options)
