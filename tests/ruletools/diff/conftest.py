import shutil

import pytest

from semrules._shipped import fixtures_folder


@pytest.fixture
def semrules(invoke, monkeypatch, tmp_path):
    """Runs the command in a folder that holds the example day."""
    shutil.copytree(fixtures_folder() / "market-day", tmp_path / "fixtures" / "market-day")
    monkeypatch.setenv("COLUMNS", "100")
    return invoke
