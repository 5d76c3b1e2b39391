import json
import os
import subprocess
import sys
from pathlib import Path
from types import SimpleNamespace

import pytest

from semrules._cli import main

RULESET = "name: my-rules\nextends: npdr-draft\nparameters:\n  cap: {value: 300}\n"
TARGETS = """\
table: targets
rows:
  - id: cap
    says: A MWOF is capped, unless it has its own rate.
    cites: My proposal, section 1
    match: {code: MWOF}
    when: target > cap and not given(dispatch_ramp_up_rate)
    then:
      set: {target: cap}
"""
# Each starts from 200 MW and ramps at 10 MW/min. Between them they reach the row and its four outcomes.
SCENARIOS = {
    "capped": ("10:00 MWOF 350", "10:00 200, 10:10 300"),
    "under": ("10:00 MWOF 250", "10:00 200, 10:05 250"),
    "own-rate": ("10:00 MWOF 350 up=10", "10:00 200, 10:15 350"),
}


@pytest.fixture
def project(tmp_path, monkeypatch):
    """The working folder is a downstream repository, with one row of its own that is fully covered."""
    monkeypatch.chdir(tmp_path)
    monkeypatch.setenv("SEMRULES_TRACEBACK", "1")
    files = {"my-rules/ruleset.yaml": RULESET, "my-rules/targets.yaml": TARGETS}
    for name, (instruction, profile) in SCENARIOS.items():
        files[f"scenarios/{name}.scenario.yaml"] = (
            f"title: {name}\nrules: ../my-rules\nunit: generator\n"
            f"instructions: [18:00-1 MWOF 200, {instruction}]\nexpect: {{profile: [{profile}]}}\n"
        )
    for name, text in files.items():
        Path(name).parent.mkdir(exist_ok=True)
        Path(name).write_text(text)
    return tmp_path


@pytest.fixture
def edit(project):
    def edit(file, old, new):
        text = Path(file).read_text()
        assert old in text
        Path(file).write_text(text.replace(old, new))

    return edit


@pytest.fixture
def coverage(project, capsys):
    def run(line):
        status = main(["coverage", *line.split()])
        out, err = capsys.readouterr()
        return SimpleNamespace(status=status, out=out, err=err)

    return run


@pytest.fixture
def measured(coverage):
    """The one rule set in the JSON report, with the exit status, and the hits by id."""

    def run(line="scenarios --changed-since npdr-draft"):
        done = coverage(f"{line} --format json")
        assert done.status < 2, done.out
        (found,) = json.loads(done.out)["rule_sets"]
        return SimpleNamespace(**found, status=done.status, hits={item["id"]: item["hits"] for item in found["items"]})

    return run


@pytest.fixture
def shell(project):
    """Runs a command in a git repository whose `origin/main` has no files."""
    environment = {
        **{name: value for name, value in os.environ.items() if not name.startswith("GIT_")},
        "PATH": f"{Path(sys.executable).parent}{os.pathsep}{os.environ['PATH']}",
        "GIT_CONFIG_GLOBAL": os.devnull,
    }

    def run(line):
        return subprocess.run(["sh", "-ec", line], capture_output=True, text=True, env=environment)

    made = run(
        "git init -q; git config user.name test; git config user.email test@example.invalid;"
        "git commit -q --allow-empty -m base; git update-ref refs/remotes/origin/main HEAD;"
        "git add .; git commit -q -m proposal"
    )
    assert made.returncode == 0, made.stderr
    return run
