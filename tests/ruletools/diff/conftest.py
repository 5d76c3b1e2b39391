import shutil
from datetime import datetime

import pytest

from diff_example import write_data
from rule_folders import write_rules
from semrules import diff
from semrules._shipped import fixtures_folder

MORNING = {"start": datetime(2024, 1, 15, 9), "end": datetime(2024, 1, 15, 12)}


@pytest.fixture
def semrules(invoke, monkeypatch, tmp_path):
    """Runs the command in a folder that holds the example day."""
    shutil.copytree(fixtures_folder() / "market-day", tmp_path / "fixtures" / "market-day")
    monkeypatch.setenv("COLUMNS", "100")
    return invoke


@pytest.fixture
def proposal(tmp_path, monkeypatch):
    """Compares npdr-draft with a proposal, on the unit of diff_example.py from 09:00 to 12:00."""
    monkeypatch.chdir(tmp_path)

    def run(head="", *, tables=None, backwards=False, window=MORNING, **files):
        write_data(**tables or {})
        versions = ["npdr-draft", write_rules(tmp_path / "p", head, **files)]
        return diff(*(versions[::-1] if backwards else versions), "data", **window)

    return run
