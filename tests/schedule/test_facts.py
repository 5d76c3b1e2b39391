"""The facts that the market schedule's rows can name, as a proposal meets them."""

from datetime import date
from pathlib import Path

import pytest

from semrules import InputError, RulesError, load_rules, read_schedule_data
from semrules._schedule.deriving import derive

FIXTURE = Path(__file__).parents[2] / "fixtures" / "msp-day"


def proposal(folder, table, row_id, then):
    (folder / "ruleset.yaml").write_text("name: proposal\nextends: appendix-p-2007\n")
    row = f"{{id: {row_id}, says: A change., cites: Us, then: {then}}}"
    (folder / "table.yaml").write_text(f"table: {table}\nrows: [{row}]")
    return folder


def test_a_fact_of_one_period_is_refused_in_a_key_for_the_whole_day(tmp_path):
    with pytest.raises(RulesError, match="minimum_level") as raised:
        load_rules(proposal(tmp_path, "schedule-commitment", "generator", "{no_load_cost: minimum_level}"))
    assert "then.stop_limit" in raised.value.faults[0].hint


def test_a_bad_result_names_the_facts_that_are_given_and_no_others(tmp_path):
    then = "{ramp: '-first(ramp_time, unit.dwell_time_9, period_minutes)'}"
    rules = load_rules(proposal(tmp_path, "schedule-ramps", "no-range", then))
    with pytest.raises(InputError) as raised:
        derive(read_schedule_data(FIXTURE), rules, day=date(2008, 1, 15), run_type="ex-ante")
    assert {fault.column for fault in raised.value.faults if "above 0" in fault.message} == {"period_minutes"}
