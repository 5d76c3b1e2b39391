import re
import shutil
from pathlib import Path

import pytest


@pytest.fixture
def root():
    return Path(__file__).parents[2]


@pytest.fixture
def blocks(root):
    """The fenced blocks of a page, as (language, text)."""
    return lambda page: re.findall(r"^```(\w*)\n(.*?)^```$", (root / page).read_text(encoding="utf-8"), re.M | re.S)


@pytest.fixture
def clone(root, tmp_path, monkeypatch):
    """A scratch working folder in which the pages' relative paths hold."""
    shutil.copytree(root / "fixtures" / "market-day", tmp_path / "fixtures" / "market-day")
    monkeypatch.chdir(tmp_path)
    return tmp_path
