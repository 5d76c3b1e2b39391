"""One broken rule set for each mistake that an author can make."""

import time

import pytest

from rule_folders import NAMED, faults_of, one_row, write_rules

IGNORE = "then: {outcome: ignore}"


@pytest.mark.parametrize(
    ("table", "row", "message", "hint"),
    [
        ("sequence", f"macth: {{code: SYNC}}, {IGNORE}", "unknown key 'macth'", "'match'"),
        ("sequence", f"match: {{code: SINC}}, {IGNORE}", "unknown code 'SINC'", "'SYNC'"),
        ("sequence", f"match: {{previos: SYNC}}, {IGNORE}", "unknown key 'previos'", "'previous'"),
        ("sequence", f"when: levl > 0, {IGNORE}", "unknown name 'levl'", "'level'"),
        ("sequence", f"when: level > unit.max_generation, {IGNORE}", "unknown name", "'unit.maximum_generation'"),
        ("sequence", f"when: code == SYNC, {IGNORE}", "not a code in quotes", "'SYNC'"),
        ("sequence", f"when: level = 0, {IGNORE}", "not a valid expression", "=="),
        ("sequence", f"when: level + 1, {IGNORE}", "is a number, where true or false is needed", "Correct"),
        ("sequence", f"when: unit.storage > 1, {IGNORE}", "where a number is needed", "Correct"),
        ("sequence", f"when: target == null, {IGNORE}", "null", "given("),
        ("sequence", f"when: 'abs(1, 2) > 0', {IGNORE}", "abs is given 2 values", "takes 1"),
        ("sequence", "then: {outcome: ignor}", "cannot be 'ignor'", "'ignore'"),
        ("sequence", "then: {warn: loudly}", "`warn` is 'loudly'", "true or false"),
        ("sequence", "then: {set: {targt: 1}}", "'targt' cannot be set", "'target'"),
        ("sequence", "then: {remember: {maximising: 3}}", "where true or false is needed", "Correct"),
        ("sequence", "then: {cancel_earlier: true}", "nothing to cancel", "look_back"),
        ("sequence", "then: {move: {by: line}}", "`rate`", "Correct"),
        ("sequence", "then: {warmth: tepid}", "unknown warmth", "cold, hot, warm"),
        ("sequence", f"look_back: {{to: SYNC, within: level}}, {IGNORE}", "level is not known here", "kinds of table"),
        ("sequence", "match: {code: SYNC}", "'then' is missing", "Add"),
        ("sequence", f"after: repeated-synk, {IGNORE}", "no row 'repeated-synk'", "'repeated-sync'"),
        ("merge", "pair: [MWOF, MXON], result: GOOP, level_from: MWOF", "GOOP alone", "PUMP"),
        ("merge", "pair: [MWOF, MXON], result: MXON, level_from: SYNC", "not one of the pair", "Name"),
        ("precedence", "code: SYNC", "already has a row", "'sync'"),
        ("order", "apply: merge", "comes after a validation table", "Move it up"),
        ("order", "apply: prices", "cannot be put in the order", "validation"),
        ("pseudo", "match: {trigger: instruction}, then: {create: SYNC, hold: 0}", "not a pseudo", "pseudo: true"),
        ("pseudo", "then: {create: PISP, hold: 0}", "no trigger", "trigger"),
        ("acceptances", "then: {close_to: [fpn]}", "exactly one of", "Give one"),
        ("volumes", "then: {from: fpn * profile, to: profile}", "straight lines", "number"),
    ],
)
def test_a_mistake_in_a_row_is_placed_and_explained(tmp_path, table, row, message, hint):
    (fault,) = faults_of(write_rules(tmp_path, changes=one_row(table, row)))
    assert (fault.file, fault.line) == (str(tmp_path / "changes.yaml"), 3)
    assert message in fault.message
    assert hint in fault.hint


@pytest.mark.parametrize(
    ("text", "line", "message"),
    [
        ("table: sequense\n", 1, "unknown table 'sequense'"),
        ("table: mine\nkind: validashun\n", 2, "unknown kind"),
        ("rows: []\n", 1, "does not name its table"),
        ("table: sequence\nremove:\n  - late-fail\n  - early-fail\n", 4, "no row 'early-fail' to remove"),
        ("table: sequence\ntitle: a\ntitle: b\n", 3, "given twice, first on line 2"),
        ("table: sequence\nrows:\n  - id: a\n\tsays: b\n", 4, "not valid YAML"),
        ("- a\n- b\n", 1, "expected one block"),
        ("", 1, "expected one block"),
        ("table: sequence\nrows: 3\n", 2, "`rows` is 3"),
        ("table: sequence\nrows:\n  - {id: nobody, after: late-fail}\n", 3, "no row 'nobody' to move"),
        (one_row("sequence", IGNORE) + f"  - {{id: new, {NAMED}, {IGNORE}}}\n", 4, "used twice, first on line 3"),
        (f"table: mine\nkind: validation\nrows:\n  - {{id: a, {NAMED}, {IGNORE}}}\n", 4, "never applied"),
    ],
)
def test_a_mistake_in_a_file_is_placed(tmp_path, text, line, message):
    (fault,) = faults_of(write_rules(tmp_path, changes=text))
    assert (fault.line, message in fault.message) == (line, True), fault


@pytest.mark.parametrize(
    ("head", "message"),
    [
        ("parameters: {lag_tim: 2}", "Did you mean 'lag_time'?"),
        ("parameters: {lag_time: two}", "must be a plain number"),
        ("parameters: {lag_time: [2]}", "is a list"),
        ("parameters: {settlement_period: 7}", "divides an hour"),
        ("parameters: {settlement_period: 0}", "divides an hour"),
        ("parameters: {time_zone: Mars/Olympus}", "time zone"),
        ("parameters: {level: {value: 1}}", "has the name of a fact"),
        ("paramters: {lag_time: 2}", "Did you mean 'parameters'?"),
        ("format: 3", "Upgrade semrules"),
    ],
)
def test_a_mistake_in_the_head_is_placed(tmp_path, head, message):
    (fault,) = faults_of(write_rules(tmp_path, head))
    assert (fault.line, message in str(fault)) == (3, True), fault


def test_all_mistakes_come_in_one_report(tmp_path):
    files = {"a": one_row("sequence", f"wen: x, {IGNORE}"), "b": one_row("targets", f"when: levl > 0, {IGNORE}")}
    faults = faults_of(write_rules(tmp_path, "parameters: {lag: 2}", **files))
    assert [fault.file for fault in faults] == [str(tmp_path / f"{name}.yaml") for name in ("a", "b", "ruleset")]


def test_an_unknown_version_gets_the_nearest_name():
    assert faults_of("npdr-daft")[0].hint == "Did you mean 'npdr-draft'?"


BOMB = "table: sequence\na0: &a0 [x, x, x, x, x, x, x, x, x]\n" + "".join(
    f"a{n}: &a{n} [{', '.join([f'*a{n - 1}'] * 9)}]\n" for n in range(1, 12)
)
FOR_EVER = "match: {trigger: pseudo_instruction, code: PISP}, then: {create: PISP, at: time + 1, hold: target}"


@pytest.mark.parametrize(
    ("text", "message"),
    [
        (one_row("sequence", f"when: \"__import__('os').getpid() > 0\", {IGNORE}"), "not a call that rules may make"),
        (one_row("sequence", f"when: unit.__class__ == 1, {IGNORE}"), "unknown name"),
        (one_row("sequence", f"when: level.real.real > 1, {IGNORE}"), "not allowed"),
        (one_row("sequence", f"when: '[x for x in labels]', {IGNORE}"), "not allowed"),
        (one_row("sequence", f"when: 9 ** 9 ** 9 > 1, {IGNORE}"), "not allowed"),
        (one_row("sequence", f"when: \"'a' * 999999999 == 'b'\", {IGNORE}"), "where a number is needed"),
        (one_row("sequence", f"when: {'9' * 400} > 1, {IGNORE}"), "not a usable number"),
        (one_row("sequence", f"when: {'-' * 900}1 > 1, {IGNORE}"), "nested"),
        (one_row("sequence", f"when: {'1 + ' * 900}1 > 1, {IGNORE}"), "characters long"),
        (one_row("sequence", f"when: 0 < (1 if 0 < level < 1 else 2) < 3, {IGNORE}"), "another in its middle"),
        (one_row("pseudo", FOR_EVER), "for ever: PISP > PISP"),
        (BOMB, "expands to over"),
        ("table: &a [*a]\n", "refers to nothing complete"),
        ("table: " + "[" * 50_000, "nest"),
        ("table: " + "[" * 30 + "]" * 30, "nested over 20 deep"),
        ("table: !!python/object/apply:os.getpid []\n", "tags"),
        ("# " + "x" * 1_000_000, "over 1,000,000 bytes"),
    ],
    ids=lambda value: value[-30:],
)
def test_a_hostile_file_is_refused_quickly(tmp_path, text, message):
    started = time.process_time()
    (fault,) = faults_of(write_rules(tmp_path, changes=text))
    assert message in fault.message
    assert time.process_time() - started < 3


def test_an_extends_loop_is_refused(tmp_path):
    write_rules(tmp_path / "a", extends="../b")
    (fault,) = faults_of(write_rules(tmp_path / "b", extends="../a"))
    assert (fault.line, fault.message.endswith("b > a > b")) == (2, True)
