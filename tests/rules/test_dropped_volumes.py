"""The balance row that the reference gives for `at_least`."""

from datetime import datetime

import pytest

import semrules
from diff_example import write_data
from rule_folders import one_row, write_rules


def test_a_balance_row_accounts_for_a_volume_that_is_too_small_to_count(tmp_path, monkeypatch):
    """The ramp from 100 to 160 MW makes 30 MW x 0.5 h = 15 MWh, which is dropped."""
    monkeypatch.chdir(tmp_path)
    write_data()
    folder = write_rules(
        tmp_path / "p",
        v="table: volumes\namend: [{id: offer, then: {at_least: 20}}]",
        b=one_row("balance", "match: {arises_in: volumes}, then: {}"),
    )
    window = {"start": datetime(2024, 1, 15, 9), "end": datetime(2024, 1, 15, 10, 30)}
    (row,) = semrules.profile(semrules.read_data("data"), semrules.load_rules(folder), **window).imbalances
    assert (row.difference_mwh, row.rule) == (pytest.approx(-15), "balance/new")
    assert semrules.lint(folder).ok
