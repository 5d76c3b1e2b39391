"""`rules new` and `rules export`."""

import re
from pathlib import Path

import pytest
import yaml

from rule_folders import one_row, write_rules
from semrules import load_rules
from semrules._rules.yaml_text import parse_yaml
from semrules._ruletools.authoring.yaml_out import to_yaml


@pytest.mark.parametrize("name", ["appendix-p-2007", "npdr-draft"])
def test_an_export_stands_alone_with_the_same_hash(rules, name):
    assert rules("export", name, "out").status == 0
    original, copy = load_rules(name), load_rules("out")
    assert (copy.hash, copy._compiled.text.lineage) == (original.hash, (name,))
    assert len(list(Path("out").iterdir())) == len(original._compiled.tables) + 1
    for path in Path("out").iterdir():
        text = path.read_text(encoding="utf-8")
        assert yaml.safe_load(text) == parse_yaml(text, "", [])
    assert rules("lint", "out").out.endswith("no faults.\n")


def test_codes_can_be_renamed_even_to_what_yaml_would_misread(rules):
    rules("export", "npdr-draft", "out")
    names = {"SYNC": "ON", "DESY": "NO", "MWOF": "10", "TRIP": "null", "PISP": "TRUE"}
    for path in Path("out").iterdir():
        text = re.sub("|".join(names), lambda code: names[code[0]], path.read_text(encoding="utf-8"))
        path.write_text(text, encoding="utf-8")
    codes = [names.get(code, code) for code in load_rules("npdr-draft")._compiled.codes]
    assert list(load_rules("out")._compiled.codes) == codes
    assert rules("lint", "out").status == 0


def test_awkward_values_read_the_same_in_both_yamls():
    texts = ["on", "y", "10:30", "1e3", "0o7", "1_000", "2024-01-15", "", " a", "a\nb", "é\x1b", "a: b # c " * 20 + "d"]
    document = {"no": [*texts, 1e-7, 1.0, 1, None, True], "<<": "="}
    text = to_yaml(document)
    assert repr(yaml.safe_load(text)) == repr(parse_yaml(text, "", [])) == repr(document)


def test_two_tables_with_one_file_name(rules):
    own = one_row("own", "then: {warn: true}") + "kind: validation\n"
    write_rules(Path("p"), order=one_row("order", "apply: own"), **{"table-4-merge": own})
    assert rules("export", "p", "out").status == 0
    assert load_rules("out").hash == load_rules("p").hash


@pytest.mark.parametrize("command", [("new",), ("export", "npdr-draft")])
@pytest.mark.parametrize("out", ["mine", "mine/notes.txt", "mine/notes.txt/below", ""])
def test_nothing_is_overwritten(rules, command, out):
    Path("mine").mkdir()
    Path("mine/notes.txt").write_text("Keep this.")
    assert rules(*command, out).status == 2
    assert sorted(Path().rglob("*")) == [Path("mine"), Path("mine/notes.txt")]
    assert Path("mine/notes.txt").read_text() == "Keep this."


def test_a_full_disk_leaves_nothing(rules, monkeypatch):
    real = Path.open

    def failing(path, mode="r", **options):
        if mode == "x" and path.name == "ruleset.yaml":
            raise OSError(28, "No space left on device")
        return real(path, mode, **options)

    monkeypatch.setattr(Path, "open", failing)
    done = rules("export", "npdr-draft", "deep/out")
    assert (done.status, list(Path().iterdir())) == (2, [])
    assert "No space left" in done.err


def test_a_starter_can_move_with_the_folder_that_it_extends(rules):
    write_rules(Path("work/base"), "parameters: {lag_time: 3}")
    assert rules("new", "work/next/no", "--extends", "work/base").status == 0
    Path("work").rename("moved")
    started = load_rules("moved/next/no")
    assert (started.name, started.parameters["lag_time"]) == ("no", 3)


def test_a_starters_examples_work_and_its_schemas_are_there(rules):
    assert rules("new", "p").status == 0
    assert load_rules("p").hash == load_rules("npdr-draft").hash
    for path in Path("p").glob("*.yaml"):
        text = path.read_text(encoding="utf-8")
        assert (path.parent / re.search(r"\$schema=(\S+)", text)[1]).is_file()
        path.write_text(re.sub(r"(?m)^# (?=rows:|amend:|remove:|parameters:|  (?!semrules|my_threshold))", "", text))
    rows = load_rules("p")._compiled.rows
    assert "targets/my-row" in rows
    assert rows["targets/desy-without-level"].says == "New wording."
    assert rules("lint", "p").status == 0
