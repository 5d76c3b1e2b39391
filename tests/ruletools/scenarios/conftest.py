from textwrap import dedent
from types import SimpleNamespace

import pytest

from semrules._cli import main
from semrules._ruletools.scenarios import load_suite


@pytest.fixture(scope="session")
def loaded():
    return {}


@pytest.fixture
def write(monkeypatch, tmp_path):
    monkeypatch.chdir(tmp_path)

    def write(text, name="a.scenario.yaml"):
        (tmp_path / name).parent.mkdir(parents=True, exist_ok=True)
        (tmp_path / name).write_text(dedent(text).lstrip("\n"), encoding="utf-8")
        return name

    return write


@pytest.fixture
def suite(write, loaded):
    return lambda text: load_suite([write(text)], loaded=loaded)


@pytest.fixture
def command(write, capsys, monkeypatch):
    monkeypatch.setenv("SEMRULES_TRACEBACK", "1")

    def run(*arguments):
        status = main(["test", *arguments])
        out, err = capsys.readouterr()
        return SimpleNamespace(status=status, out=out, err=err)

    return run
