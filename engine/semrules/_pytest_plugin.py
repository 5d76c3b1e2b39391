"""Lets pytest collect scenario files. Every pytest run imports this, so the engine waits until one is found."""

from pathlib import Path
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    import pytest

SUFFIXES = (".scenario.yaml", ".scenario.yml")


def pytest_collect_file(file_path: Path, parent: "pytest.Collector") -> "pytest.Collector | None":
    if not file_path.name.lower().endswith(SUFFIXES):
        return None
    from semrules._ruletools.scenarios.pytest_items import ScenarioFile

    return ScenarioFile.from_parent(parent, path=file_path)
