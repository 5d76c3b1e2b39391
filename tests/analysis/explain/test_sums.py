"""In every period of the example day, the sums that explain shows are right, and come to profile's rows."""

import re
from collections import defaultdict

import pytest
from attrs import astuple
from pytest import approx

import semrules
from semrules._analysis.explain.days import days_to_explain
from semrules._analysis.explain.explanation import document, explain_period
from semrules._analysis.explain.text import as_text
from semrules._rules.layers import shipped_names
from semrules._run.planning import plan
from semrules._shipped import fixtures_folder
from semrules._time import minutes

DATA = semrules.read_data(fixtures_folder() / "market-day")
DAY = max(row.effective_time for row in DATA.instructions).date()
# Every figure is shown to six decimals, and minutes are multiplied by hundreds of MW.
CLOSE = {"abs": 2e-5}
NUMBER = r"-?\d+(?:\.\d+)?"
TERMS = rf"{NUMBER}(?: [-+] {NUMBER})"


def added(terms):
    return sum(map(float, terms.replace("- ", "-").replace("+ ", "").split()))


def check_the_arithmetic(text):
    """Works out each equation as a reader would."""
    areas = re.findall(rf"(?:\(({TERMS})\) / 2|({NUMBER})) MW x ({NUMBER}) min / 60 = ({NUMBER}) MWh", text)
    for both, one, length, mwh in areas:
        assert (added(both) / 2 if both else float(one)) * float(length) / 60 == approx(float(mwh), **CLOSE), text
    sums = re.findall(rf": ({TERMS}+) = ({NUMBER}) MWh", text)
    for terms, mwh in sums:
        assert added(terms) == approx(float(mwh), **CLOSE), text
    flags = re.findall(r"Flag: (\w+)\. \w+ = ([\w.]+), with \2 = (\w+)", text)
    assert all(flag == given for flag, _, given in flags), text
    assert len(areas) + len(sums) + 2 * len(flags) == text.count(" = "), text


def area(segments, length):
    assert sum(part["minutes"] for part in segments) == approx(length, **CLOSE)
    if any(part["mwh"] is None for part in segments):
        return None
    return sum((part["from_mw"] + part["to_mw"]) / 2 * part["minutes"] / 60 for part in segments)


def check_the_volumes(shown, rows):
    from_strips, from_rows = defaultdict(float), {}
    for accepted in shown["acceptances"]:
        edges = {band["band"]: band for band in accepted["bands"]}
        for strip in accepted["strips"]:
            levels, band = [*strip["before_mw"], *strip["own_mw"]], edges[strip["band"]]
            assert band["from_mw"] is None or min(levels) >= band["from_mw"]
            assert band["to_mw"] is None or max(levels) <= band["to_mw"]
            key = accepted["rows"][0]["acceptance"], strip["band"], strip["side"]
            from_strips[key] += (sum(strip["own_mw"]) - sum(strip["before_mw"])) / 2 * strip["minutes"] / 60
    for row in rows:
        sides = {"offer": row.offer_mwh, "bid": row.bid_mwh}
        from_rows |= {(row.acceptance, row.band, side): mwh for side, mwh in sides.items() if mwh}
    assert from_strips == approx(from_rows, **CLOSE)


def check_every_period(rules, data=DATA, **options):
    result = semrules.profile(data, rules, **options)
    quantities = {(row.unit_id, row.period_start): row for row in result.dispatch_quantities}
    imbalances = {(row.unit_id, row.period_start): row for row in result.imbalances}
    acceptances = defaultdict(list)
    for row in result.acceptances:
        acceptances[row.unit_id, row.period_start].append(row)
    seen = []
    for unit_id in sorted({unit_id for unit_id, _ in quantities}):
        run = plan(data, rules, units=[unit_id], detail=True, **options)
        for subject in days_to_explain(run.parts(), minutes(run.start), minutes(run.end)):
            for own in subject.part.dispatch_quantities:
                key = unit_id, own.period_start
                found = explain_period(subject, minutes(own.period_start))
                shown, row = document(found), quantities[key]
                text = " ".join(" ".join(as_text(found, subject.day.rules)).split())
                check_the_arithmetic(text)
                assert found.quantity.row == row
                if not found.quantity.replaced_by:
                    assert area(shown["quantity"]["segments"], run.period) == approx(row.quantity_mwh, **CLOSE)
                assert [astuple(r) for one in found.acceptances for r in one.rows] == list(
                    map(astuple, acceptances[key])
                )
                check_the_volumes(shown, acceptances[key])
                if found.balance and found.balance.difference_mwh is not None:
                    volumes = sum(r.offer_mwh + r.bid_mwh for r in acceptances[key])
                    gap = area(shown["balance"]["segments"], run.period) + volumes - row.quantity_mwh
                    assert gap == approx(imbalances[key].difference_mwh if key in imbalances else 0, **CLOSE)
                    assert ("which agrees" in text) == (key not in imbalances)
                seen.append(key)
    assert sorted(seen) == sorted(quantities)
    return result


@pytest.mark.parametrize("name", shipped_names())
def test_each_shipped_version(name):
    result = check_every_period(semrules.load_rules(name), day=DAY)
    assert len(result.dispatch_quantities) >= 11 * 48


def test_volumes_that_are_measured_between_other_curves():
    rules = semrules.load_rules(fixtures_folder() / "proposals" / "bids-within-availability")
    assert check_every_period(rules, day=DAY).imbalances


def test_pricing_periods_with_a_lag_in_a_window_that_starts_within_a_settlement_period():
    start = max(row.effective_time for row in DATA.instructions).replace(hour=9, minute=35)
    rules = semrules.load_rules(parameters={"lag_time": 2})
    assert check_every_period(rules, start=start, end=start.replace(hour=11), period=5).acceptances
