"""Totals across units. A, B and C hold 120, 180 and 240 MW, which is 60, 90 and 120 MWh. A and B are on one site."""

import csv
import json
from concurrent.futures import ProcessPoolExecutor
from datetime import date, timedelta
from itertools import pairwise
from pathlib import Path
from unittest.mock import patch

import attrs
import pytest
from hypothesis import HealthCheck, Phase, given, settings
from hypothesis import strategies as st

import random_data
import semrules
from cases import DAY, PEAKER, at, changed, data, rules, unit
from replays import write_data
from rule_folders import NAMED, faults_of, one_row, write_rules
from rule_workbooks import Book, documents
from semrules import State
from semrules._analysis.report.gathering import Units

EXAMPLE = Path(__file__).parents[2] / "fixtures/proposals/site-netting"
TABLES = ("units", "instructions", "fpn", "outturn", "offers", "meter")
LEVEL, AMOUNT = "{unit: MWh, adds_up: false}", "{unit: MWh, adds_up: true}"
OF_SITE = "of: quantity_mwh, by: site"


def fleet(**markets):
    rows = {
        table: [attrs.evolve(row, unit_id=name) for name, one in markets.items() for row in getattr(one, table)]
        for table in TABLES
    }
    return semrules.Data(**rows)


def holding(mw, site, lines="", plant=PEAKER):
    return data(changed(plant, site=site) if site else plant, f"08:00-1d MWOF {mw}; {lines}", fpn=120)


A, B, C = holding(120, "North"), holding(180, "north"), holding(240, "South")
THREE = fleet(A=A, B=B, C=C)
MOVED = attrs.evolve(changed(PEAKER, site="South"), trading_day=DAY + timedelta(1))
B_MOVES = fleet(A=A, B=attrs.evolve(B, units=[*B.units, MOVED]), C=C)


def folder(path, totals, outputs, formulas, *, when="true", bands=None, name="p"):
    def table(kind, then, test):
        return f"table: {kind}\nrows: [{{id: new, {NAMED}, when: {test}, then: {{set: {json.dumps(then)}}}}}]"

    files = {"periods": table("periods", formulas, when)} if formulas else {}
    files |= {"bands": table("acceptance-outputs", bands, "true")} if bands else {}
    head = f"format: 2\ninputs: {{site: {{per: unit, type: text}}}}\noutputs: {{{outputs}}}\ntotals: {{{totals}}}\n"
    return write_rules(path / name, head, **files)


def loaded(*arguments, **more):
    return semrules.load_rules(folder(*arguments, **more))


@pytest.fixture(scope="module")
def by_site(tmp_path_factory):
    return loaded(tmp_path_factory.mktemp("site"), f"t: {{{OF_SITE}}}", f"x: {LEVEL}", {"x": "t"})


def column(result, name="x", time="10:00"):
    """Each unit's value, or else its note."""
    rows = (row for row in result.dispatch_quantities if row.period_start == at(time))
    return {row.unit_id: row.note if getattr(row, name) is None else getattr(row, name) for row in rows}


@pytest.mark.parametrize(
    ("keys", "expected"),
    [
        (OF_SITE, [150, 150, 120]),
        ("of: quantity_mwh", [270] * 3),
        ("of: quantity_mwh, by: unit_type", [270] * 3),
        (f"{OF_SITE}, take: largest", [90, 90, 120]),
        (f"{OF_SITE}, take: smallest", [60, 60, 120]),
        (f"{OF_SITE}, over: settlement day", [48 * 150, 48 * 150, 48 * 120]),
        ("of: quantity_mwh, by: unit_id, over: settlement day", [48 * 60, 48 * 90, 48 * 120]),
    ],
)
def test_a_total_is_of_the_units_in_a_group(tmp_path, keys, expected):
    own = loaded(tmp_path, f"t: {{{keys}}}", f"t: {LEVEL}", {})
    assert list(column(semrules.profile(THREE, own, day=DAY), "t").values()) == expected


def test_a_day_of_23_hours_is_whole(tmp_path):
    own = loaded(tmp_path, "t: {of: one, over: settlement day}", f"t: {LEVEL}, one: {AMOUNT}", {"one": 1})
    assert {row.t for row in semrules.profile(THREE, own, day=date(2025, 3, 30)).dispatch_quantities} == {3 * 46}


def test_a_unit_changes_its_group_with_the_trading_day(by_site):
    result = semrules.profile(B_MOVES, by_site, day=DAY)
    assert column(result, time="22:30") == {"A": 150, "B": 150, "C": 120}
    assert column(result, time="23:00") == {"A": 60, "B": 210, "C": 210}


def test_a_sum_is_exact_in_any_order(tmp_path):
    """Added up from A to C, the millionth would be lost."""
    formulas = {"v": "1e11 if unit.unit_id == 'A' else 1e-6 if unit.unit_id == 'B' else -1e11"}
    own = loaded(tmp_path, "t: {of: v}", f"v: {AMOUNT}, x: {LEVEL}", {**formulas, "x": "t * 1000000"})
    assert column(semrules.profile(THREE, own, day=DAY))["A"] == 1


def test_a_unit_with_no_group_leaves_every_group_unknown(by_site):
    result = semrules.profile(fleet(A=A, B=holding(180, None), C=C), by_site, day=DAY)
    assert column(result) == {"A": "no_site:B", "B": "no_site", "C": "no_site:B"}


def test_a_unit_data_row_can_give_a_unit_a_group_of_its_own(tmp_path):
    path = folder(tmp_path, f"t: {{{OF_SITE}}}", f"x: {LEVEL}", {"x": "t"})
    row = f"{{id: own-site, {NAMED}, when: not given(site), then: {{set: {{site: unit.unit_id}}}}}}"
    (path / "data.yaml").write_text(f"table: unit-data\nrows: [{row}]")
    result = semrules.profile(fleet(A=A, B=holding(180, None), C=C), semrules.load_rules(path), day=DAY)
    assert column(result) == {"A": 60, "B": 90, "C": 120}


def test_an_output_that_no_row_sets_for_a_member_is_not_zero(tmp_path):
    own = loaded(tmp_path, "t: {of: v, by: site}", f"v: {AMOUNT}, t: {LEVEL}", {"v": 1}, when="unit.unit_id != 'B'")
    assert column(semrules.profile(THREE, own, day=DAY), "t") == {"A": "no_v:B", "B": "no_v:B", "C": 1}


def test_a_standard_column_under_an_unknown_total_is_empty_and_the_run_goes_on(tmp_path):
    own = loaded(tmp_path, "t: {of: metered_mwh}", f"metered_mwh: {AMOUNT}", {"quantity_mwh": 0}, when="t > 0")
    assert "no_metered_mwh:A" in column(semrules.profile(THREE, own, day=DAY), "quantity_mwh")["C"]


@pytest.mark.parametrize("when", ["is_long", "t > 0", "x > 0"])
def test_a_row_that_reaches_an_unknown_total_through_an_output_is_in_doubt(tmp_path, when):
    outputs = f"is_long: {{type: flag}}, t: {LEVEL}, x: {LEVEL}"
    path = folder(
        tmp_path, "t: {of: fpn_mwh, by: site}", f"{outputs}, fpn_mwh: {AMOUNT}", {"is_long": "t > 0", "x": "t"}
    )
    row = one_row("periods", f"when: {when}, then: {{set: {{quantity_mwh: 1}}}}").replace("id: new", "id: more")
    own = semrules.load_rules(write_rules(tmp_path / "q", "format: 2", extends=path, a=row))
    assert column(semrules.profile(fleet(A=A, B=B), own, day=DAY), "quantity_mwh")["A"] == 1
    unknown = semrules.profile(fleet(A=A, B=holding(180, None)), own, day=DAY)
    assert column(unknown, "quantity_mwh")["A"] == "no_site:B"


def test_a_flag_that_lacks_its_input_is_not_taken_for_false(tmp_path):
    own = loaded(
        tmp_path, "", f"is_over: {{type: flag}}, x: {LEVEL}", {"is_over": "metered_mwh > 0", "x": "5 if is_over else 0"}
    )
    assert column(semrules.profile(fleet(A=A), own, day=DAY)) == {"A": "no_metered_mwh"}


@pytest.mark.parametrize(
    ("faulty", "of_c"),
    [
        (holding(180, "North", "10:00 WHAT"), 120),
        (holding(180, "North", "10:00 MWOF 200", unit("generator", maximum_generation=300)), 120),
        (holding(180, "North", plant=attrs.evolve(PEAKER, unit_type="what")), "no_results:B"),
    ],
)
def test_a_unit_that_is_left_out_leaves_unknown_any_group_that_it_may_be_in(by_site, faulty, of_c):
    case = fleet(A=A, B=faulty, C=C)
    assert column(semrules.profile(case, by_site, day=DAY, keep_going=True)) == {"A": "no_results:B", "C": of_c}
    assert column(semrules.profile(case, by_site, day=DAY, keep_going=True, units=["A"])) == {"A": "no_results:B"}
    with pytest.raises(semrules.InputError):
        semrules.profile(case, by_site, day=DAY, units=["A"])


def test_a_unit_that_is_not_profiled_is_no_member_and_is_named(tmp_path):
    path = folder(tmp_path, f"t: {{{OF_SITE}}}", f"x: {LEVEL}", {"x": "t"})
    first = rules()._compiled.tables["profiling"].rows[0].definition.id
    row = f"{{id: b, {NAMED}, before: {first}, when: unit.unit_id == 'B', then: {{profiled: never}}}}"
    (path / "profiling.yaml").write_text(f"table: profiling\nrows: [{row}]")
    case = fleet(A=A, B=B, C=C, D=attrs.evolve(A, units=[]))
    result = semrules.profile(case, semrules.load_rules(path), day=DAY)
    assert column(result) == {"A": 60, "C": 120}
    assert "Totals across units leave out what is not profiled: B, D." in result.warnings


CAPPED = {
    "earlier": "0 if first_in_settlement_day else previous_period.earlier + previous_period.allowed",
    "allowed": "min(t, 400 - earlier)",
    "x": "quantity_mwh * allowed / t",
}


def test_a_running_total_of_a_group_can_be_capped_and_resumed_within_the_day(tmp_path):
    """North has 150 a period, so 100 is left for the third, of which A has 60/150. South has 40 left for its fourth."""
    own = loaded(tmp_path, f"t: {{{OF_SITE}}}", f"earlier: {LEVEL}, allowed: {LEVEL}, x: {AMOUNT}", CAPPED)
    first = semrules.profile(THREE, own, start=at("00:00"), end=at("01:00"))
    second = semrules.profile(THREE, own, start=at("01:00"), end=at("02:00"), state=first.state)
    assert column(first, time="00:30") == {"A": 60, "B": 90, "C": 120}
    assert column(second, time="01:00") == {"A": 40, "B": 60, "C": 120}
    assert column(second, time="01:30") == {"A": 0, "B": 0, "C": 40}


def test_a_unit_that_takes_a_running_total_to_another_group_is_named(tmp_path):
    own = loaded(tmp_path, f"t: {{{OF_SITE}}}", f"earlier: {LEVEL}, allowed: {LEVEL}, x: {AMOUNT}", CAPPED)
    (warning,) = (one for one in semrules.profile(B_MOVES, own, day=DAY).warnings if "change their group" in one)
    assert warning.endswith(": B.")


def test_a_total_may_rest_on_one_of_the_rule_set_before(tmp_path):
    """On the first day x is three times the market's 270. The second day adds up the three units' last x."""
    outputs, earlier = f"v: {LEVEL}, x: {LEVEL}, y: {LEVEL}", {"y": "first(previous_period.x, 0)"}
    old = loaded(tmp_path, "t: {of: quantity_mwh}, u: {of: v}", outputs, {"v": "t", "x": "u", **earlier}, name="old")
    new = loaded(tmp_path, "t: {of: y}", outputs, {"v": "t", "x": 0, **earlier}, name="new")
    calendar = {DAY: old, DAY + timedelta(1): new, DAY + timedelta(2): rules()}
    result = semrules.profile(THREE, calendar, start=DAY, end=DAY + timedelta(2))
    assert [column(result, "v", time)["A"] for time in ("23:30", "00:00+1d", "00:00+2d")] == [270, 3 * 810, None]


@pytest.mark.parametrize(
    ("totals", "formulas", "said"),
    [
        ("t: {of: x}", {"x": "t"}, "which itself depends on that total"),
        ("t: {of: x}", {"x": "previous_period.y", "y": "t"}, "which itself depends on that total"),
        ("t: {of: x}, u: {of: y}", {"x": "u", "y": "t"}, "which itself depends on that total"),
        ("t: {of: x}", {"x": "sum(offer_mwh * t)"}, "which itself depends on that total"),
        ("t: {of: metered_mwh}", {}, "not an output that can be added up"),
        ("t: {of: mode}", {}, "not an output that can be added up"),
        ("t: {of: x, by: maximum_generation}", {}, "cannot be grouped by"),
        ("fpn_mwh: {of: x}", {}, "has the name of a column, a fact or a parameter"),
        ("site: {of: x}", {}, "has the name of a column, a fact or a parameter"),
        ("t: {of: x, over: week}", {}, "week"),
    ],
)
def test_a_total_that_cannot_be_added_up_is_a_fault_at_its_line(tmp_path, totals, formulas, said):
    fault = faults_of(folder(tmp_path, totals, f"x: {LEVEL}, y: {LEVEL}", formulas))[0]
    assert (Path(fault.file).name, fault.line, said in str(fault)) == ("ruleset.yaml", 6, True)


def test_a_loop_through_a_condition_is_a_fault(tmp_path):
    assert "depends on that total" in str(
        faults_of(folder(tmp_path, "t: {of: x}", f"x: {LEVEL}", {"x": 1}, when="t > 0"))
    )


def test_a_column_that_shows_a_total_cannot_add_up(tmp_path):
    assert "cannot add up" in str(faults_of(folder(tmp_path, "t: {of: quantity_mwh}", f"t: {AMOUNT}", {})))


@pytest.fixture(scope="module")
def of_everything(tmp_path_factory):
    """Three passes, through acceptances and the previous period."""
    totals = "t: {of: offered}, u: {of: so_far, take: largest}, w: {of: x, by: unit_type}"
    outputs = f"offered: {AMOUNT}, so_far: {LEVEL}, x: {AMOUNT}, w: {LEVEL}, share: {{per: acceptance, {AMOUNT[1:]}"
    formulas = {
        "offered": "first(sum(offer_mwh), 0)",
        "so_far": "sum(share) + (previous_period.so_far if has_previous_period else 0)",
        "x": "first(u, 0) + metered_mwh",
    }
    return loaded(tmp_path_factory.mktemp("all"), totals, outputs, formulas, bands={"share": "offer_mwh / (1 + t)"})


def cells(results, unit_ids="ABC"):
    rows = [row for one in results for row in (*one.dispatch_quantities, *one.acceptances) if row.unit_id in unit_ids]
    return {
        (row.unit_id, row.period_start, getattr(row, "acceptance", 0), getattr(row, "band", 0), name): value
        for row in rows
        for name, value in row.outputs.items()
    }


@settings(
    max_examples=6,
    derandomize=True,
    database=None,
    deadline=None,
    suppress_health_check=list(HealthCheck),
    phases=[Phase.generate],
)
@given(st.tuples(*[random_data.markets()] * 3), st.sampled_from([5, 30]), st.data())
def test_resumed_runs_of_one_unit_equal_a_whole_run_of_all(of_everything, markets, length, choose):
    case = fleet(**dict(zip("ABC", markets, strict=True)))
    cut = random_data.at(length * choose.draw(st.integers(1, random_data.LENGTH // length - 1)))
    whole = semrules.profile(case, of_everything, start=random_data.START, end=random_data.END, period=length)
    state, parts = None, []
    for start, end in pairwise([random_data.START, cut, random_data.END]):
        parts.append(semrules.profile(case, of_everything, start=start, end=end, period=length, state=state, units="B"))
        state = State.from_json(parts[-1].state.to_json())
    assert cells(parts) == pytest.approx(cells([whole], "B"), abs=1e-5)


def test_every_way_of_running_gives_the_same_figures(tmp_path, of_everything):
    case = fleet(A=holding(120, "North", "23:40 MWOF 180"), B=holding(180, "North", "10:00+1d MWOF 200"), C=C)
    meter = [semrules.Meter(unit, at("00:00") + timedelta(minutes=30 * n), n) for unit in "ABC" for n in range(96)]
    files, window = (
        write_data(tmp_path / "data", attrs.evolve(case, meter=meter)),
        {"start": DAY, "end": DAY + timedelta(1)},
    )
    case = semrules.read_data(files)
    whole = semrules.profile(case, of_everything, **window)
    whole.write(tmp_path / "whole")
    assert len({row.w for row in whole.dispatch_quantities} - {None}) == 96
    with ProcessPoolExecutor(2) as pool:
        assert cells([semrules.profile(case, of_everything, executor=pool, **window)]) == cells([whole])
        semrules.profile_files(files, of_everything, tmp_path / "jobs", executor=pool, **window)
    semrules.profile_files(files, of_everything, tmp_path / "days", outputs=["dispatch_quantities"], **window)
    semrules.profile_files(files, of_everything, tmp_path / "one", units=["B"], **window)

    def written(name):
        return list(csv.DictReader((tmp_path / name / "dispatch_quantities.csv").read_text().splitlines()))

    assert written("jobs") == written("days") == written("whole")
    assert written("one") == [row for row in written("whole") if row["unit_id"] == "B"]
    short = semrules.profile(case, of_everything, period=5, **window).dispatch_quantities
    assert [row.w for row in short[::6]] == [row.w for row in whole.dispatch_quantities]


def test_explain_shows_a_total_and_its_members(by_site):
    found = semrules.explain(THREE, by_site, unit="A", at=at("10:10"), day=DAY, period=5)
    (total,) = json.loads(found.to_json())["totals"]
    assert [(one["unit_id"], one["value"]) for one in total["members"]] == [("A", 60), ("B", 90)]
    lines = [line.strip() for line in found.to_text().splitlines()]
    first = lines.index("The total t: the sum of quantity_mwh over the period, for the units whose site is North")
    assert lines[first + 1 : first + 4] == ["A: 60 MWh", "B: 90 MWh", "t: 150 MWh"]


def test_explain_says_why_a_total_is_unknown(by_site):
    text = semrules.explain(fleet(A=A, B=holding(180, None)), by_site, unit="A", at=at("10:00"), day=DAY).to_text()
    assert "B: unknown (no_site:B)" in text
    assert "a total across units is unknown, since B has no site" in text


def test_each_side_of_a_diff_has_its_own_totals_of_all_units(tmp_path):
    """Each FPN is 60 MWh, so A's quantity goes from its site's 120 to the market's 180."""
    old = loaded(tmp_path, "t: {of: fpn_mwh, by: site}", f"fpn_mwh: {AMOUNT}", {"quantity_mwh": "t"}, name="old")
    new = loaded(tmp_path, "t: {of: fpn_mwh}", f"fpn_mwh: {AMOUNT}", {"quantity_mwh": "t"}, name="new")
    found = semrules.diff(old, new, write_data(tmp_path / "data", THREE), day=DAY, units=["A"])
    quantities = json.loads(found.to_json())["impact"]["totals"]["quantity_mwh"]
    assert (quantities["old"], quantities["new"]) == (48 * 120, 48 * 180)
    assert [(one.table, one.id, one.decided) for one in found.changes] == [("totals", "t", 48)]
    with patch.object(Units, "add", autospec=True, side_effect=Units.add) as drawn:  # from the rows of A alone
        found.to_html()
    assert [call.args[1].dispatch_quantities[0].quantity_mwh for call in drawn.call_args_list] == [120, 180]


def test_a_diff_says_what_a_total_lacks(by_site):
    found = semrules.diff(rules(), by_site, fleet(A=A, B=holding(180, None), C=C), day=DAY)
    assert "x, in 96 unit-periods without site for a member of a total." in " ".join(found.to_text().split())


def test_a_table_called_totals_is_still_a_table(tmp_path):
    row = f"{{id: later, {NAMED}, then: {{takes_effect_at: time + 1}}}}"
    new = write_rules(tmp_path / "p", timing=f"table: totals\nkind: timing\nrows: [{row}]")
    (change,) = semrules.diff(rules(), new, holding(120, None, "10:00 MWOF 180"), day=DAY).changes
    assert (change.table, change.activity.units) == ("totals", ("U",))


def test_a_diff_says_that_a_shared_amount_counts_for_each_unit(tmp_path):
    head = """
        inputs:
          lead: {per: unit, type: text}
          fee: {per: unit and day, type: number, unit: EUR, shared_by: lead}
        outputs: {paid: {unit: EUR, adds_up: true}}
    """
    new = write_rules(tmp_path / "p", head, periods=one_row("periods", "then: {set: {paid: fee / 48}}"))
    fee = [semrules.Reading("fee", 96, unit_id="A", trading_day=DAY)]
    for link, notes in (({"lead": "A"}, 1), ({}, 0)):
        case = attrs.evolve(fleet(A=A, B=holding(180, None, plant=changed(PEAKER, **link))), readings=fee)
        text = " ".join(semrules.diff(rules(), new, case, day=DAY).to_text().split())
        assert text.count("the sum over units of paid counts it once for each of them") == notes


def test_coverage_counts_nothing_from_the_passes_before_a_total_is_known(tmp_path):
    path = folder(tmp_path, "t: {of: quantity_mwh}", f"x: {LEVEL}", {"x": 1}, when="not given(t)")
    found = semrules.coverage(path, data=THREE, day=DAY)
    assert "periods/new" in found.not_covered["p"]


def test_lint_names_a_total_that_no_row_uses(tmp_path):
    report = semrules.lint(folder(tmp_path, f"t: {{{OF_SITE}}}", "", {}))
    assert [one.fault.message for one in report.findings if "uses" in one.fault.message] == [
        "no row uses the total 't'"
    ]


def test_a_workbook_can_change_a_total():
    book = Book(EXAMPLE)
    book.put("Declared totals", "site_shortfalls", "take", "largest")
    ((name, total),) = documents(book.proposal(str(EXAMPLE)))[None]["totals"].items()
    assert (name, total["by"], total["take"]) == ("site_shortfalls", "trading_site", "largest")
