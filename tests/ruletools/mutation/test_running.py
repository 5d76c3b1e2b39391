import json
import os
import threading

import pytest

from rule_folders import write_rules
from semrules import InputError, load_rules
from semrules._rules.loading import from_text
from semrules._ruletools.mutation import running, score_formats
from semrules._ruletools.mutation.deadline import DeadlinePassed, deadline
from semrules._ruletools.mutation.reach import acts_only_when_tried
from semrules._ruletools.mutation.records import MutationOptions
from semrules._ruletools.mutation.running import MutantRunner
from semrules._ruletools.mutation.scoring import run_mutation
from semrules._ruletools.scenarios import load_suite, run_case, select

# Table 8, row 6 ignores a SYNC to a running unit. Were it profiled, the unit would leave 250 MW. History skips the
# row, so the SYNC before the window does set the level, to 200 MW.
RUNNING = """\
title: A SYNC while running
unit: generator
instructions: [18:00-1 MWOF 300, 19:00-1 SYNC 200, 09:00 MWOF 250, 10:00 SYNC]
expect: {quantities: {'08:00': {average_mw: 200}, '11:00': {average_mw: 250}}}
"""
ROW = "level/sync-while-running"


@pytest.fixture
def mutate(rules, tmp_path):
    def run(scenario=RUNNING, survivors=None, rules=rules, only=(ROW,), **options):
        (tmp_path / "a.scenario.yaml").write_text(scenario)
        if survivors:
            (tmp_path / "survivors.yaml").write_text(survivors)
        cases = load_suite([tmp_path], loaded={"npdr-draft": rules}).cases
        return run_mutation(rules, cases, [tmp_path], MutationOptions(**options), only=only)

    return run


def statuses(run):
    return {
        one["id"].removeprefix(f"{ROW}:"): one["status"]
        for one in json.loads(json.dumps(score_formats.document(run)))["mutants"]
    }


def explaining(*names, reason="Because."):
    return f"survivors:\n  npdr-draft:\n    - reason: {reason}\n      mutants:\n" + "".join(
        f"        - {name}\n" for name in names
    )


def test_a_scenario_kills_what_changes_its_result(mutate):
    run = mutate()
    assert statuses(run) == {
        "level/desy-while-off:swap:sync-while-running": "same",
        "delete": "killed",
        "match.code:word": "killed",
        "when:flip:level": "killed",
        "when:shift:level": "survived",  # it would take a SYNC at 0 MW to see this
        "outcome:word": "killed",
        "skipped_before_window:flag": "killed",
        "swap:zero-mwof-while-running": "same",
    }
    assert (run.percent, run.failures) == (pytest.approx(500 / 6), ())
    assert "5 of 6 mutants killed (83.3%)" in "\n".join(score_formats.lines(run))
    assert "`level > 0` becomes `level >= 0`" in "\n".join(score_formats.lines(run))
    assert r"level \> 0 becomes level \>= 0" in score_formats.markdown(run)


def test_a_row_that_history_skips_meets_the_scenarios_that_skip_it(mutate):
    # Paragraph 32(b) starts the run at the SYNC's 200 MW. Were the row to bind it, the unit would stay at 300.
    history = RUNNING.replace(", 10:00 SYNC", "")
    assert statuses(mutate(history))["skipped_before_window:flag"] == "killed"


def test_a_row_that_is_set_aside_for_other_units_meets_their_scenarios(rules, mutants):
    assert not acts_only_when_tried(mutants["periods/charging-mode:when:flip:unit.unit_type"], rules._compiled)


def test_the_threshold(mutate):
    assert mutate(kill_at_least=83.3).failures == ()
    assert mutate(kill_at_least=83.4).failures == ("npdr-draft: Under 83.4% of the mutants are killed.",)


def test_a_scenario_that_already_fails_kills_nothing(mutate):
    run = mutate(RUNNING.replace("average_mw: 200", "average_mw: 1"))
    assert run.percent == 0
    assert "fail with no mutant" in run.failures[0]


def test_an_explained_survivor_still_counts(mutate):
    assert "no explanation: 1" in mutate(require_explanations=True).failures[0]
    run = mutate(survivors=explaining(f"{ROW}:when:shift:level", reason="a | <b>"), require_explanations=True)
    assert (run.percent, run.failures) == (pytest.approx(500 / 6), ())
    assert r"| a \| \<b\> |" in score_formats.markdown(run)


def test_stale_explanations_are_reported_but_not_to_an_heir(mutate, tmp_path):
    text = explaining(f"{ROW}:delete", "level/gone:delete", "lag/lag:delete", f"{ROW}:when:shift:level")
    run = mutate(survivors=text, require_explanations=True)
    stale = [(one["line"], one["why"]) for one in score_formats.document(run)["stale_explanations"]]
    assert stale == [(5, "is now killed"), (6, "does not exist")]
    assert run.failures == ("npdr-draft: Explanations to remove: 2.",)
    assert mutate(rules=load_rules(write_rules(tmp_path / "mine")), require_explanations=True).failures == ()


@pytest.mark.parametrize(
    ("text", "line", "words"),
    [
        ("format: 2\nsurvivors: {}", 1, "format 2"),
        ("survivors:\n  npdr-draft:\n    - mutants: [a]", 3, "'reason' is missing"),
        (explaining("a", "a"), 6, "explained twice"),
    ],
)
def test_mistakes_in_the_explanations(mutate, text, line, words):
    with pytest.raises(InputError, match=words) as caught:
        mutate(survivors=text)
    assert caught.value.faults[0].line == line


def test_an_unknown_table(mutate):
    with pytest.raises(InputError, match="Did you mean 'level'"):
        mutate(tables=("levle",))


def test_a_scenario_keeps_its_own_parameters(mutate):
    # Two minutes of lag, and then 100 MW at 10 MW/min.
    lagged = """\
title: Lagged
unit: generator
parameters: {lag_time: 2}
instructions: [18:00-1 MWOF 200, 10:00 MWOF 300]
expect: {profile: [10:02 200, 10:12 300]}
"""
    found = statuses(mutate(lagged, only=("lag/lag", "parameters/lag_time")))
    assert (found["lag/lag:delete"], found["parameters/lag_time:nudge:up"]) == ("killed", "survived")


@pytest.mark.parametrize(
    ("arguments", "status", "said"),
    [
        (["--table", "sequence"], 2, "need --mutate"),
        (["--kill-at-least", "95"], 2, "need --mutate"),
        (["--mutate", "--kill-at-least", "nan"], 2, "from 0 to 100"),
    ],
)
def test_options(invoke, arguments, status, said):
    done = invoke(" ".join(["coverage", *arguments]))
    assert done.status == status
    assert said in done.err


def forever(*_):
    while True:
        abs(1)


def test_a_mutant_cannot_hang_the_run(rules, mutants, tmp_path, monkeypatch):
    (tmp_path / "a.scenario.yaml").write_text(RUNNING)
    bench = MutantRunner(rules, load_suite([tmp_path]).cases)
    monkeypatch.setattr(running, "run_case", forever)
    monkeypatch.setattr(running, "_LEAST_SECONDS", 0.01)
    verdict = bench.judge(mutants[f"{ROW}:delete"])
    assert verdict.status == "killed"
    assert verdict.detail.endswith("(did not finish)")


def test_the_deadline_holds_where_there_are_no_signals():
    stopped = []

    def work():
        try:
            with deadline(0.01):
                forever()
        except DeadlinePassed:
            stopped.append(True)

    thread = threading.Thread(target=work, daemon=True)
    thread.start()
    thread.join(60)
    assert stopped


def test_no_scenario_that_is_skipped_could_have_noticed(rules, mutants):
    """A sample. SEMRULES_EVERY_MUTANT=1 tries every mutant on every scenario, which takes minutes."""
    cases, chosen = select(load_suite().cases, rules), list(mutants.values())
    if not os.environ.get("SEMRULES_EVERY_MUTANT"):
        # Every mutant is compiled again for each scenario that has parameters of its own, so one of those is enough.
        sample = cases[::9]
        with_parameters = next(case for case in sample if case.parameters)
        cases, chosen = [with_parameters, *(case for case in sample if not case.parameters)], chosen[::19]
    bench = MutantRunner(rules, cases)
    idle, skipped = MutantRunner(rules, []), 0
    for mutant in chosen:
        status = idle.judge(mutant).status
        if status == "same" or (status == "survived" and acts_only_when_tried(mutant, rules._compiled)):
            changed, tried = from_text(mutant.text), () if status == "same" else bench._candidates(mutant)
            for trial in (trial for trial in bench._trials if trial not in tried):
                skipped += 1
                assert run_case(trial.case, changed).passed, (mutant.id, trial.case.id)
    assert skipped > 100
