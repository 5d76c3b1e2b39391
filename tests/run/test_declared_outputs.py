"""Outputs that a rule set declares. PEAKER moves 6 MW a minute, and is at its FPN of 120 MW before 10:00."""

import csv
import json
import pickle
from datetime import timedelta

import attrs
import openpyxl
import pytest

import semrules
from cases import DAY, PEAKER, UNIT, at, data, offers, period, rules
from rule_folders import NAMED, faults_of, write_rules
from semrules._cli import main
from semrules._run import day as day_module

AMOUNT = "{unit: EUR, adds_up: true}"
OF_BAND = "{per: acceptance, unit: EUR, adds_up: true}"
# From 10:00 to 10:10 it climbs to 180 MW, and stays: 25 MWh above the FPN by 10:30. Of that, the part above 150 MW
# is (5 x 30 / 2 + 20 x 30) / 60 = 11.25 MWh at 80, which leaves 13.75 at 50. So the offers cost 1587.5.
RISE = data(PEAKER, "08:00-1d MWOF 120; 10:00 MWOF 180", fpn=120, offers=offers("00:00", (150, 50, 30), (300, 80, 45)))
WINDOW = {"start": at("10:00"), "end": at("10:30")}


def table(name, *rows):
    return f"table: {name}\nrows:\n" + "".join(f"  - {{id: r{n}, {NAMED}, {row}}}\n" for n, row in enumerate(rows))


def folder(path, outputs, periods=(), bands=()):
    files = {"periods": table("periods", *periods)} if periods else {}
    files |= {"bands": table("acceptance-outputs", *bands)} if bands else {}
    return write_rules(path / "p", f"outputs: {{{outputs}}}", **files)


@pytest.fixture
def costs(tmp_path):
    """Each formula is written before the one that it uses."""
    return folder(
        tmp_path,
        f"cost: {AMOUNT}, dear: {AMOUNT}, mean: {{unit: EUR/MWh, adds_up: false}}, paid: {OF_BAND}, above: {OF_BAND}",
        [
            "then: {set: {mean: cost / sum(offer_mwh), cost: sum(paid)}}",
            "then: {set: {dear: sum(paid if offer_price > 60 else 0)}}",
        ],
        ["then: {set: {above: paid - offer_mwh * mean, paid: offer_mwh * offer_price}}"],
    )


def run(path, case=RISE, **options):
    return semrules.profile(case, semrules.load_rules(path), **WINDOW | options)


def test_outputs_use_one_another_in_any_order(costs):
    result = run(costs)
    assert period(result, "10:00").outputs == {"cost": 1587.5, "dear": 900, "mean": 63.5}
    assert sum(row.above for row in result.acceptances if row.band == 2) == pytest.approx(11.25 * (80 - 63.5))


def test_shorter_periods_share_amounts_and_repeat_the_rest(costs):
    result = run(costs, period=5)
    assert {(row.cost, row.mean) for row in result.dispatch_quantities} == {(round(1587.5 / 6, 6), 63.5)}
    assert [row.paid for row in result.acceptances] == pytest.approx(
        [row.offer_mwh * row.offer_price for row in result.acceptances], abs=1e-4
    )


def test_a_missing_price_is_named_wherever_it_leaves_a_cell_empty(costs):
    result = run(costs, attrs.evolve(RISE, offers=()))
    row = period(result, "10:00")
    assert (row.cost, row.dear, row.mean, row.note) == (None, None, None, "no_offer_price")
    assert {(row.paid, row.above, row.note) for row in result.acceptances} == {(None, None, "no_offer_price")}


def test_a_sum_is_zero_with_no_acceptance_and_unknown_with_no_fpn(tmp_path):
    path = folder(tmp_path, f"x: {AMOUNT}", ["then: {set: {x: sum(offer_mwh)}}"])
    assert period(run(path, data(PEAKER, "08:00-1d MWOF 120", fpn=120)), "10:00").x == 0
    row = period(run(path, data(PEAKER, "08:00-1d MWOF 120")), "10:00")
    assert (row.x, row.note) == (None, "no_fpn")


@pytest.mark.parametrize(
    "row", ["when: metered_mwh > 0, then: {set: {x: 1}}", "then: {set: {x: 1 if metered_mwh > 0 else 0}}"]
)
def test_a_comparison_with_a_missing_input_decides_nothing(tmp_path, row):
    found = period(run(folder(tmp_path, f"x: {AMOUNT}", [row])), "10:00")
    assert (found.x, found.note) == (None, "no_metered_mwh")


def test_a_formula_sees_what_a_later_row_makes_of_a_fact(tmp_path):
    rows = ["then: {set: {x: metered_mwh + 1}}", "then: {set: {metered_mwh: quantity_mwh}}"]
    found = period(run(folder(tmp_path, f"x: {AMOUNT}, metered_mwh: {{unit: MWh, adds_up: true}}", rows)), "10:00")
    assert (found.metered_mwh, found.x, found.note) == (85, 86, None)


def test_the_older_keys_still_set_the_standard_columns_in_row_order(tmp_path):
    rows = [
        "then: {mode: odd, maximisation_flag: true, set: {tolerance_over_mw: quantity_mwh}}",
        "then: {set: {quantity_mwh: tolerance_over_mw * 2}}",
    ]
    result = run(write_rules(tmp_path / "p", periods=table("periods", *rows)))
    assert period(result, "10:00") == semrules.DispatchQuantity(
        UNIT, at("10:00"), 170, 340, None, "odd", True, None, 85
    )


@pytest.mark.parametrize(
    ("outputs", "periods", "bands", "words"),
    [
        (f"a: {AMOUNT}, b: {OF_BAND}", ["then: {set: {a: sum(b)}}"], ["then: {set: {b: a}}"], "in a loop"),
        (f"a: {AMOUNT}", ["then: {set: {a: a + 1}}"], [], "in a loop"),
        (f"a: {AMOUNT}", [], ["then: {set: {a: 1}}"], "for each period"),
        (f"b: {OF_BAND}", ["then: {set: {b: 1}}"], [], "cannot be set here"),
        (f"a: {AMOUNT}", ["then: {set: {a: sum(sum(offer_mwh))}}"], [], "inside another"),
        ("a: {unit: EUR}", [], [], "needs a `unit` and `adds_up`"),
        (f"note: {AMOUNT}", [], [], "has the name of a column"),
        ("metered_mwh: {type: flag}", [], [], "has the name of a period's fact"),
    ],
)
def test_mistakes_are_faults_at_load(tmp_path, outputs, periods, bands, words):
    (fault,) = faults_of(folder(tmp_path, outputs, periods, bands))
    assert words in fault.message and fault.line


def test_lint_finds_an_output_that_no_row_sets(tmp_path, capsys):
    assert main(["rules", "lint", str(folder(tmp_path, f"x: {AMOUNT}"))]) == 1
    assert "no row sets the output 'x'" in " ".join(capsys.readouterr().out.split())


def test_a_shared_level_outlasts_a_saved_state():
    link = semrules.Unit("R", "interconnector_residual_capacity", {"interconnector": "A"})
    span = {"period_start": at("00:00-1d"), "end_time": at("00:00+1d")}
    level = semrules.Reading("interconnector_dispatch_mw", 300, unit_id="A", **span)
    case = semrules.Data(units=[semrules.Unit("A", "interconnector"), link], instructions=[], readings=[level])
    state = semrules.State.from_json(semrules.profile(case, rules(), day=DAY - timedelta(1)).state.to_json())
    result = semrules.profile(case, rules(), day=DAY, state=state)
    assert {(row.unit_id, row.quantity_mwh) for row in result.dispatch_quantities} == {("A", 150), ("R", 150)}
    assert result.warnings == ()


def test_records_pickle_compare_and_hash(costs):
    result = run(costs)
    for row in (result.dispatch_quantities[0], result.acceptances[0]):
        assert {pickle.loads(pickle.dumps(row))} == {row}
        assert attrs.evolve(row, outputs={}) != row
        assert not hasattr(row, "other")


def test_a_calendar_has_the_columns_of_all_its_rule_sets(costs, tmp_path):
    before, own = DAY - timedelta(1), semrules.load_rules(costs)
    result = semrules.profile(RISE, {before: rules(), DAY: own}, start=before, end=DAY)
    assert (period(result, "10:00-1d").cost, period(result, "10:00").cost) == (None, 1587.5)
    other = semrules.load_rules(folder(tmp_path / "other", "cost: {unit: GBP, adds_up: true}"))
    with pytest.raises(semrules.InputError, match="differently"):
        semrules.profile(RISE, {before: other, DAY: own}, start=before, end=DAY)


@pytest.fixture
def files(tmp_path):
    """RISE, as files."""
    path = tmp_path / "data"
    path.mkdir()
    tables = {
        "units": f"unit_id,unit_type,{','.join(PEAKER.technical)}\nU,generator,"
        + ",".join(map(str, PEAKER.technical.values())),
        "instructions": "unit_id,effective_time,code,target_level\n"
        "U,2025-02-10 08:00,MWOF,120\nU,2025-02-11 10:00,MWOF,180",
        "fpn": "unit_id,from_time,from_mw,to_time,to_mw\nU,2025-02-10 00:00,120,2025-02-13 00:00,120",
        "offers": "unit_id,effective_time,direction,quantity,price\n"
        + "\n".join(f"U,2025-02-11 00:00,{row.direction},{row.quantity},{row.price}" for row in RISE.offers),
    }
    for name, text in tables.items():
        (path / f"{name}.csv").write_text(text + "\n")
    return path


SPAN = ["--from", "2025-02-11T10:00", "--to", "2025-02-11T10:30"]


def read(path):
    return list(csv.DictReader(path.read_text().splitlines()))


def test_later_stages_run_only_for_a_period_output_that_needs_them(costs, files, tmp_path, monkeypatch):
    stages, real = [], day_module.profile_day
    monkeypatch.setattr(day_module, "profile_day", lambda day, stage: stages.append(stage.name) or real(day, stage))
    plain = folder(tmp_path / "plain", f"b: {OF_BAND}", bands=["then: {set: {b: 1}}"])
    for path in (plain, costs):
        semrules.profile_files(
            files, semrules.load_rules(path), tmp_path / "out", outputs="dispatch_quantities", **WINDOW
        )
    assert stages == ["ACCEPTANCE_PROFILES", "VOLUMES"]
    (row,) = read(tmp_path / "out/dispatch_quantities.csv")
    assert list(row.items())[-4:] == [("tolerance_under_mw", ""), ("cost", "1587.5"), ("dear", "900"), ("mean", "63.5")]


def test_the_workbook_has_the_columns(costs, files, tmp_path):
    assert main(["profile", str(files), *SPAN, "--rules", str(costs), "--out", str(tmp_path / "o.xlsx")]) == 0
    header, *rows = openpyxl.load_workbook(tmp_path / "o.xlsx")["acceptances"].values
    assert header[-3:] == ("note", "paid", "above")
    assert sum(row[-2] for row in rows) == pytest.approx(1587.5)


def test_explain_shows_the_working(costs, files, capsys):
    assert main(["explain", str(files), "--unit", UNIT, "--at", "2025-02-11T10:00", "--rules", str(costs)]) == 0
    text = " ".join(capsys.readouterr().out.split())
    assert "mean: 63.5 EUR/MWh. mean = cost / sum(offer_mwh), with cost = 1587.5, sum(offer_mwh) = 25" in text
    # The MWOF alone goes up to 180 MW and back, so its tip above 150 MW is 10 x 30 / 2 / 60 = 2.5 MWh.
    assert "paid: 200 EUR. paid = offer_mwh * offer_price, with offer_mwh = 2.5, offer_price = 80" in text


def test_diff_totals_an_output_that_one_version_or_both_have(costs, files, tmp_path, capsys):
    other = folder(tmp_path / "old", f"cost: {AMOUNT}", ["then: {set: {cost: sum(offer_mwh * 50)}}"])
    command = ["diff", str(other), str(costs), "--data", str(files), *SPAN]
    assert main([*command, "--format", "json"]) == 1
    (unit,) = json.loads(capsys.readouterr().out)["impact"]["units"]
    totals = {one["name"]: (one["old"], one["new"], one["change"]) for one in unit["outputs"]}
    assert (totals["cost"], totals["dear"]) == ((1250, 1587.5, 337.5), (None, 900, None))
    main(command)
    text = " ".join(capsys.readouterr().out.split())
    assert "cost (EUR) U 1 1,250.000 1,587.500 +337.500" in text and "Only the new version has the output dear" in text


@pytest.mark.parametrize("in_memory", [True, False])
def test_an_interconnectors_units_share_its_level(files, tmp_path, in_memory):
    tables = {
        "links": "unit_id,unit_type,interconnector\nA,interconnector,\nB,interconnector,\nC,interconnector,\n"
        "AR,interconnector_residual_capacity,A\nBE,interconnector_error,B",
        "levels": "unit_id,period_start,interconnector_dispatch_mw\n"
        + "\n".join(
            f"{name},2025-02-11 {t},{mw}" for name, mw in (("A", 300), ("B", -100)) for t in ("10:00", "10:30")
        ),
        "trades": "unit_id,period_start,trade_offer_mwh,trade_offer_price\nAR,2025-02-11 10:00,20,90",
    }
    for name, text in tables.items():
        (files / f"{name}.csv").write_text(text + "\n")
    if in_memory:
        result = semrules.profile(semrules.read_data(files), rules(), **WINDOW)
        found = {row.unit_id: row.quantity_mwh for row in result.dispatch_quantities}
        trades = [(row.unit_id, row.offer_mwh) for row in result.acceptances if row.code == "TRADE"]
    else:
        semrules.profile_files(files, rules(), out := tmp_path / "out", **WINDOW)
        found = {row["unit_id"]: float(row["quantity_mwh"]) for row in read(out / "dispatch_quantities.csv")}
        rows = read(out / "acceptances.csv")
        trades = [(row["unit_id"], float(row["offer_mwh"])) for row in rows if row["code"] == "TRADE"]
    assert (found, trades) == ({"A": 150, "AR": 150, "B": -50, "BE": -50, UNIT: 85}, [("AR", 20)])
