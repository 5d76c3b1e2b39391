"""Rule and scenario files open as Notepad saves them, and one that is passed over is named."""

import codecs
import json
from datetime import date

import pytest

import semrules
from rule_folders import faults_of, write_rules
from semrules._cli import main
from semrules._rules.loading import warnings_of
from semrules._ruletools.authoring.upgrade import upgrade
from semrules._ruletools.scenarios import load_suite

CAP = """\
table: targets
rows:
  - id: cap
    says: Éirí’s cap costs €5.
    cites: A test
    match: {code: MWOF}
    when: unit.takes_targets and target > 220
    then: {set: {target: 220}}
"""  # noqa: RUF001
SCENARIO = "title: Éirí\nunit: generator\ninstructions: [18:00-1 MWOF 200]\nexpect: {profile: 200}\n"
SAVED_AS = [
    (b"", "cp1252"),
    (codecs.BOM_UTF8, "utf-8"),
    (codecs.BOM_UTF16_LE, "utf-16-le"),
    (codecs.BOM_UTF16_BE, "utf-16-be"),
    (b"", "utf-16-le"),
]


def put(folder, name, text=CAP, mark=b"", encoding="utf-8"):
    path = folder / name
    path.parent.mkdir(parents=True, exist_ok=True)
    path.write_bytes(mark + text.replace("\n", "\r\n").encode(encoding))
    return path


def warnings_in(folder):
    return warnings_of([semrules.load_rules(folder)])


@pytest.mark.parametrize(("mark", "encoding"), SAVED_AS)
def test_a_rule_file_means_the_same_in_any_encoding_and_keeps_it_when_upgraded(tmp_path, mark, encoding):
    put(write_rules(tmp_path / "plain"), "cap.yaml")
    folder = tmp_path / "notepad"
    put(folder, "RuleSet.YML", "name: notepad\nextends: npdr-draft\n", mark, encoding)
    table = put(folder, "Cap.YAML", CAP, mark, encoding)
    expected = semrules.load_rules(tmp_path / "plain").hash
    assert semrules.load_rules(folder).hash == expected
    upgrade(folder)
    upgraded = put(tmp_path, "upgraded", CAP.replace("takes_targets", "can_be_sent_to_a_level"), mark, encoding)
    assert table.read_bytes() == upgraded.read_bytes()
    assert sorted(path.name for path in folder.iterdir()) == ["Cap.YAML", "RuleSet.YML"]


def test_each_file_and_subfolder_that_looks_like_rules_is_named(tmp_path):
    write_rules(tmp_path)
    for name in ("cap.yaml.txt", "cap.yam", "cap", "more/deeper/cap.yml"):
        put(tmp_path, name)
    put(tmp_path, "wide.txt", CAP, codecs.BOM_UTF16_LE, "utf-16-le")
    put(tmp_path, "word.yaml.docx", "PK")
    found = {fault.file: str(fault) for fault in semrules.load_rules(tmp_path)._compiled.text.unread}
    names = ("cap", "cap.yam", "cap.yaml.txt", "more", "wide.txt", "word.yaml.docx")
    assert list(found) == [str(tmp_path / name) for name in names]
    assert "rename it cap.yaml." in found[str(tmp_path / "cap.yaml.txt")]
    assert "deeper/cap.yml" in found[str(tmp_path / "more")]


def test_prose_tests_backups_and_hidden_files_get_no_warning(tmp_path):
    write_rules(tmp_path)
    for name in ("README.txt", "notes.md", ".cap.yaml.swp", "cap.yaml~", "cap.yaml.bak", "#cap.yaml#", ".git/cap.yaml"):
        put(tmp_path, name)
    for name in ("a.scenario.yaml", "scenarios/a.scenario.yaml", "a.scenario.yaml.txt"):
        put(tmp_path, name, SCENARIO)
    put(tmp_path, "survivors.yaml", "survivors: {}\n")
    put(tmp_path, "data/units.csv", "unit_id,unit_type\n")
    put(tmp_path, "results/diff.json", '{"changes": [{\n  "table": "targets"}]}')
    assert warnings_in(tmp_path) == []


def test_a_subfolder_that_is_extended_is_read_and_its_own_stray_file_is_named(tmp_path):
    write_rules(tmp_path, extends="./base")
    stray = put(write_rules(tmp_path / "base"), "cap.txt")
    (warning,) = warnings_in(tmp_path)
    assert warning.startswith(f"{stray}:")


def test_a_rule_set_that_fails_for_want_of_an_unread_file_names_it(tmp_path):
    write_rules(tmp_path, change="table: caps\nremove: [cap]\n")
    stray = put(tmp_path, "caps.yaml.txt")
    assert [fault.file for fault in faults_of(tmp_path)] == [str(stray), str(tmp_path / "change.yaml")]


def test_a_misnamed_head_is_named(tmp_path):
    put(tmp_path, "ruleset.yaml.txt", "name: mine\n")
    assert faults_of(tmp_path)[0].hint == "Rename ruleset.yaml.txt to ruleset.yaml."


@pytest.fixture
def here(tmp_path, monkeypatch):
    put(write_rules(tmp_path / "mine"), "cap.yaml.txt")
    put(tmp_path, "data/units.csv", "unit_id,unit_type,registered_capacity\nW,wind,50\n")
    put(tmp_path, "data/instructions.csv", "unit_id,effective_time,code,combination_code,target_level\n")
    put(tmp_path, "data/outturn.csv", "unit_id,effective_time,outturn_availability\nW,2024-01-14 00:00,40\n")
    put(tmp_path, "a.scenario.yaml", SCENARIO)
    monkeypatch.chdir(tmp_path)
    return tmp_path


@pytest.mark.parametrize(
    "command",
    [
        "check data --rules mine",
        "rules lint mine",
        "rules show mine parameters",
        "rules upgrade mine",
        "test a.scenario.yaml --rules mine",
    ],
)
def test_each_command_names_it_once(here, capsys, command):
    assert main(command.split()) == 0
    assert "".join(capsys.readouterr()).count("cap.yaml.txt") == 1


@pytest.mark.parametrize("options", ["", "--data data --day 2024-01-15"])
def test_a_diff_warns_of_it_and_names_it_in_the_report_that_others_will_read(here, capsys, options):
    assert main(f"diff npdr-draft mine {options}".split()) == 0
    assert [stream.count("cap.yaml.txt") for stream in capsys.readouterr()] == [1, 1]


def test_a_run_keeps_the_warning(here, capsys):
    assert main(["profile", "data", "--rules", "mine", "--day", "2024-01-15", "--out", "out"]) == 0
    assert capsys.readouterr().err.count("cap.yaml.txt") == 1
    result = semrules.profile(semrules.read_data("data"), semrules.load_rules("mine"), day=date(2024, 1, 15))
    for warnings in (result.warnings, json.loads((here / "out/run.json").read_text())["warnings"]):
        assert sum("cap.yaml.txt" in warning for warning in warnings) == 1


def test_scenarios_open_as_notepad_saves_them_or_are_named(tmp_path):
    for number, saved_as in enumerate(SAVED_AS):
        put(tmp_path, f"{number}.Scenario.YAML", SCENARIO, *saved_as)
    skipped = [put(tmp_path, name, SCENARIO, *SAVED_AS[2]) for name in ("a.scenario.yaml.txt", "b.YAML", "c.txt")]
    for name in ("README.md", "0.scenario.yaml~"):
        put(tmp_path, name, SCENARIO)
    suite = load_suite([tmp_path])
    assert [case.title for case in suite.cases] == ["Éirí"] * len(SAVED_AS)
    assert [warning.partition(" looks like")[0] for warning in suite.warnings] == list(map(str, skipped))
    assert suite.warnings[0].endswith("Name it a.scenario.yaml.")
