"""Acceptance volumes and prices.

GU_RAMPS has an FPN of 300 MW from 07:10, when it leaves that level for 400 MW at 10 MW a minute, priced at 102.
    07:10 to 07:15  (0 + 50) / 2 MW x 5 / 60 = 2.083 MWh
    07:15 to 07:20  (50 + 100) / 2 MW x 5 / 60 = 6.25 MWh
    07:20 to 07:25  The MWOF closes at 14 MW a minute: (100 + 30) / 2 MW x 5 / 60 = 5.417 MWh. A PMWO has 2.917.
"""

import json
import shlex
from datetime import UTC, datetime
from pathlib import Path

import pytest

from semrules import load_rules, read_data, reconcile

HEADER = "ResourceName,StartTime,EndTime,QBOA,PBOA,Rank,ConstraintId"


def row(minute, mwh, price=102, rank=1, constraint="", unit="GU_RAMPS", length=5):
    return f"{unit},2024-01-15T07:{minute}:00,2024-01-15T07:{minute + length}:00,{mwh},{price},{rank},{constraint}"


RIGHT = [row(10, 2.083), row(15, 6.25), row(20, 5.417), row(20, 2.917, rank=2)]


@pytest.fixture
def check(publish):
    return lambda *rows, more="--unit GU_RAMPS": publish(*rows, header=HEADER, more=more)


def counts(section):
    return {outcome: count for outcome, count in section["counts"].items() if count}


def differences(section, *names):
    return [tuple(entry[name] for name in names) for entry in section["differences"]]


def test_totals_and_prices_agree_though_each_row_was_rounded(check):
    status, found = check(*RIGHT)
    assert (status, counts(found["volumes"]), counts(found["prices"])) == (0, {"agrees": 3}, {"agrees": 3})
    assert (found["checked"], found["volumes"]["window"]["period_minutes"]) == (0, 5)


@pytest.mark.parametrize("rank", [7, ""])
def test_an_acceptance_counts_once_however_many_constraints_it_has(check, rank):
    assert check(*(row(15, 6.25, rank=rank, constraint=name) for name in "ABC"))[0] == 0


@pytest.mark.parametrize("ranks", [(1, 2), ("", "")])
def test_two_like_acceptances_both_count(check, ranks):
    assert check(*(row(15, 3.125, rank=rank, constraint=name) for rank in ranks for name in "AB"))[0] == 0


def test_a_wrong_volume_is_shown_once_with_a_command_that_explains_it(check, semrules):
    status, found = check(row(10, 2.083), row(15, 6.5))
    assert differences(found["volumes"], "side", "difference_mwh", "cause", "line") == [("offer", -0.25, None, 3)]
    assert (status, counts(found["prices"])) == (1, {"agrees": 1})
    shown = json.loads(
        semrules("", *shlex.split(found["volumes"]["differences"][0]["explain"])[1:], "--format", "json").out
    )
    assert shown["balance"]["accepted_mwh"] == 6.25


def test_a_wrong_price_fails(check):
    status, found = check(row(15, 6.25, price=102.01))
    assert (status, counts(found["volumes"])) == (1, {"agrees": 1})
    assert differences(found["prices"], "price", "ours_mwh", "published_mwh") == [(102, 6.25, 0), (102.01, 0, 6.25)]


def test_without_offers_the_prices_are_left_out_and_named(check):
    Path("data/offers.csv").unlink()
    status, found = check(*RIGHT)
    assert (status, found["prices"]["checked"], found["prices"]["units_left_out"]["no_offers"]) == (0, 0, ["GU_RAMPS"])


def test_a_volume_that_only_we_have_differs_only_if_the_report_names_the_unit(check):
    other = row(15, 1, unit="GU_OTHER")
    status, found = check(row(10, 2.083), other)
    assert (status, differences(found["volumes"], "ours_mwh", "published_mwh", "file")) == (1, [(6.25, 0, None)])
    _, found = check(other)
    assert (found["volumes"]["checked"], found["volumes"]["units_left_out"]["not_published"]) == (0, ["GU_RAMPS"])


def test_a_bid_does_not_cancel_an_offer_but_the_net_volume_is_given_as_the_cause(check):
    status, found = check(row(15, 7.25), row(15, -1, price=78, rank=2))
    expected = [("offer", -1, "same_net_volume"), ("bid", 1, "same_net_volume")]
    assert (status, differences(found["volumes"], "side", "difference_mwh", "cause")) == (1, expected)


def test_a_unit_with_no_fpn_is_not_taken_to_have_no_volume(check):
    Path("data/fpn.csv").unlink()
    status, found = check(row(15, 0))
    assert (status, [entry["note"] for entry in found["volumes"]["not_compared"]]) == (1, ["no_acceptances"])


@pytest.mark.parametrize(("odd", "outcome"), [(row(25, 8, length=7), "other_period"), (row(25, ""), "not_published")])
def test_a_row_that_cannot_be_compared(check, odd, outcome):
    assert counts(check(*RIGHT, odd)[1]["volumes"]) == {"agrees": 3, outcome: 1}


def test_our_volume_at_a_time_that_the_report_skips_is_named(semrules):
    """From 07:00 to 07:10 the unit is at its FPN, so those periods need no row."""
    Path("skips.csv").write_text("\n".join([HEADER, RIGHT[0], *RIGHT[2:]]), encoding="utf-8")
    window = {"start": datetime(2024, 1, 15, 7), "end": datetime(2024, 1, 15, 7, 25)}
    found = reconcile(read_data("data"), load_rules(), "skips.csv", units=["GU_RAMPS"], **window)
    assert found.ok and not found.quantities_only_ours
    assert found.volumes_only_ours == {"GU_RAMPS": (datetime(2024, 1, 15, 7, 15, tzinfo=UTC),)}
    assert "1 period of ours with accepted volume, in 1 unit." in found.to_text()
