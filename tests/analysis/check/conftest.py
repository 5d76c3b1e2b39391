import shutil

import pytest

from semrules._shipped import fixtures_folder


@pytest.fixture
def data(monkeypatch, tmp_path):
    """A copy of the example day, as `data` in the working folder."""
    monkeypatch.chdir(tmp_path)
    monkeypatch.setenv("SEMRULES_TRACEBACK", "1")
    return shutil.copytree(fixtures_folder() / "market-day", tmp_path / "data")


@pytest.fixture
def run(invoke, data):
    return invoke


@pytest.fixture
def edit(data):
    def edit(name, old, new):
        text = (data / name).read_text(encoding="utf-8")
        assert old in text
        (data / name).write_text(text.replace(old, new, 1), encoding="utf-8")

    return edit
