import json
from concurrent.futures import ThreadPoolExecutor
from datetime import UTC, date, datetime
from pathlib import Path

import pytest

import semrules
from rule_folders import write_rules
from semrules import Data, Fpn, Instruction, Offer, Outturn, State, Unit

RULES = semrules.load_rules()
FIRST, SECOND = date(2024, 1, 15), date(2024, 1, 16)
RATES = {"ramp_up_rate_1": 2, "ramp_down_rate_1": 2, "deloading_rate_1": 5, "loading_rate_cold_1": 5}
STEAM = {"maximum_generation": 300, "minimum_stable_generation": 100, **RATES}
UNITS = [
    Unit("RAMPING", "generator", {**STEAM, "dwell_time_up_1": 20, "dwell_time_up_trigger_point_1": 120}),
    Unit("STARTING", "generator", STEAM),
    Unit("LIMITED", "wind"),
]


def at(day, hour, minute=0):
    return datetime(2024, 1, day, hour, minute, tzinfo=UTC)


def flat(day):
    return [
        Fpn(unit, at(day, 0), mw, at(day + 1, 0), mw)
        for unit, mw in (("RAMPING", 100), ("STARTING", 0), ("LIMITED", 50))
    ]


FIRST_DAY = Data(
    units=UNITS,
    instructions=[
        Instruction("RAMPING", at(14, 20), "MWOF", 100),
        Instruction("RAMPING", at(15, 23, 40), "MWOF", 160),
        Instruction("STARTING", at(14, 8), "DESY"),
        Instruction("STARTING", at(15, 23, 45), "SYNC"),
        Instruction("LIMITED", at(15, 22), "WIND", 20, combination_code="CURL"),
    ],
    fpn=flat(15),
    outturn=[Outturn("LIMITED", at(15, 0), 60)],
    offers=[Offer("RAMPING", at(15, 0), "inc", 300, 70)],
)
SECOND_DAY = Data(units=UNITS, instructions=[Instruction("STARTING", at(16, 0, 20), "FAIL")], fpn=flat(16))


@pytest.fixture(scope="module")
def text():
    return semrules.profile(FIRST_DAY, RULES, day=FIRST).state.to_json()


@pytest.mark.parametrize("stored", [None, "state-format-1.json", "state-format-2.json", "state-format-3.json"])
def test_the_next_day_starts_where_this_one_ended(text, stored):
    """Releases 0.1.0 to 0.3.0 wrote the stored files. They must open in every later one, so are never refreshed."""
    text = (Path(__file__).parent / stored).read_text() if stored else text
    result = semrules.profile(SECOND_DAY, RULES, day=SECOND, state=State.from_json(text))
    first = {row.unit_id: row.quantity_mwh * 60 for row in result.dispatch_quantities if row.period_start == at(16, 0)}
    # At 120 MW from 23:50, so the dwell lasts to 00:10; then 20 minutes up to 160. The FAIL wipes out the start.
    assert first == pytest.approx({"RAMPING": 10 * 120 + 20 * 140, "STARTING": 0, "LIMITED": 30 * 20}, abs=1e-4)
    opening = [row for row in result.acceptances if row.period_start == at(16, 0)]
    assert [(row.unit_id, row.effective_time, row.offer_price) for row in opening] == [
        ("LIMITED", at(15, 22), None),
        ("RAMPING", at(15, 23, 40), 70),
    ]
    (undone,) = (warning for warning in result.warnings if "undoes one from before this window" in warning)
    lacks_a_record = stored in ("state-format-1.json", "state-format-2.json")
    assert ("unless its run saw both" if lacks_a_record else "Run 2024-01-15 again") in undone
    assert any("from semrules 0.1.0" in warning for warning in result.warnings) == (stored == "state-format-1.json")


def test_a_curve_that_asks_for_the_code_needs_a_state_that_kept_it(text, tmp_path):
    """The CURL's limit of 20 MW is halved."""
    row = "{id: under-limits, then: {under_limit: \"target / 2 if code == 'CURL' else target\"}}"
    rules = semrules.load_rules(write_rules(tmp_path, "format: 2", a=f"table: profiling\namend: [{row}]"))
    result = semrules.profile(SECOND_DAY, rules, day=SECOND, state=State.from_json(text))
    assert {row.quantity_mwh for row in result.dispatch_quantities if row.unit_id == "LIMITED"} == {5}
    released = State.from_json((Path(__file__).parent / "state-format-2.json").read_text())
    with pytest.raises(semrules.InputError, match="not kept in the saved state"):
        semrules.profile(SECOND_DAY, rules, day=SECOND, state=released)


@pytest.mark.parametrize(
    ("damage", "words"),
    [
        (lambda text: text[:200], "not JSON"),
        (lambda text: "", "not JSON"),
        (lambda text: "[]", "not a saved state"),
        (lambda text: "{}", "not a saved state"),
        (lambda text: text.replace("120.0", "121.0"), "checksum"),
        (lambda text: text.replace('"format": 3', '"format": 4'), "newer"),
    ],
)
def test_a_state_that_cannot_be_trusted_is_refused(text, damage, words):
    with pytest.raises(semrules.InputError, match=rf"state\.json.*{words}"):
        State.from_json(damage(text), file="state.json")


def test_a_state_with_no_format_is_format_1_whatever_its_layout():
    text = (Path(__file__).parent / "state-format-1.json").read_text()
    document = json.loads(text)
    del document["format"]
    assert State.from_json(json.dumps(document, indent=4)) == State.from_json(text)


def test_a_state_from_another_moment_is_refused(text):
    with pytest.raises(semrules.InputError, match="from 2024-01-16T00:00:00Z, but the window starts at 2024-01-17"):
        semrules.profile(SECOND_DAY, RULES, day=date(2024, 1, 17), state=State.from_json(text))


def test_a_state_from_another_rule_set_is_warned_of(text):
    result = semrules.profile(SECOND_DAY, semrules.load_rules("mod-15-18"), day=SECOND, state=State.from_json(text))
    assert any("another rule set, npdr-draft" in warning for warning in result.warnings)


def test_threads_can_share_rules_data_and_state(text):
    state = State.from_json(text)

    def run(_):
        return semrules.profile(SECOND_DAY, RULES, day=SECOND, state=state)

    alone = run(0)
    with ThreadPoolExecutor(8) as pool:
        assert all(result == alone for result in pool.map(run, range(24)))
