"""A text that a fact can never be leaves a row, or a part of its condition, dead."""

import semrules
from rule_folders import NAMED, one_row, write_rules


def test_a_text_that_a_fact_can_never_be_is_a_fault(tmp_path):
    conditions = {"lower": "currency == 'gbp'", "listed": "currency in ['EUR', 'USD']", "sound": "currency == 'GBP'"}
    rows = [f'  - {{id: {id}, {NAMED}, when: "{when}", then: {{warn: true}}}}' for id, when in conditions.items()]
    register = one_row("register", "match: {resource_type: GEN, fuel_type: Tidal}, then: {unit_type: generator}")
    folder = write_rules(tmp_path / "p", periods="table: periods\nrows:\n" + "\n".join(rows), register=register)
    found = {one.rules[0]: one.fault.hint for one in semrules.lint(folder).findings if one.severity == "fault"}
    assert found == {
        "periods/lower": "Did you mean 'GBP'?",
        "periods/listed": "Use one of: EUR, GBP.",
        "register/new": "It is read in capitals, so write 'TIDAL'.",
    }
