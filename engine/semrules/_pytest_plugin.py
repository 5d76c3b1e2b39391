"""Lets pytest collect scenario files. Every pytest run imports this, so the engine waits until it sees the word."""

from pathlib import Path
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    import pytest

SUFFIXES = (".scenario.yaml", ".scenario.yml")


def pytest_collect_file(file_path: Path, parent: "pytest.Collector") -> "pytest.Collector | None":
    if file_path.name.lower().endswith(SUFFIXES):
        from semrules._ruletools.scenarios.pytest_items import ScenarioFile

        return ScenarioFile.from_parent(parent, path=file_path)
    if file_path.suffix != ".py" and "scenario" in f"{parent.nodeid}/{file_path.name}".lower():
        from semrules._ruletools.scenarios.pytest_items import warn_of_misnamed

        warn_of_misnamed(parent, file_path.parent)
    return None
