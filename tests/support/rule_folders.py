"""Write small rule sets for tests."""

from textwrap import dedent

import pytest

import semrules

NAMED = "says: A test., cites: A test"


def write_rules(folder, head="", extends="npdr-draft", **files):
    folder.mkdir(parents=True, exist_ok=True)
    (folder / "ruleset.yaml").write_text(f"name: {folder.name}\nextends: {extends}\n{dedent(head)}")
    for name, text in files.items():
        (folder / f"{name}.yaml").write_text(dedent(text).lstrip("\n"))
    return folder


def one_row(table, row):
    """A file whose one row is on line 3."""
    return f"table: {table}\nrows:\n  - {{id: new, {NAMED}, {row}}}\n"


def faults_of(folder):
    with pytest.raises(semrules.RulesError) as caught:
        semrules.load_rules(folder)
    return caught.value.faults
