import json
from pathlib import Path

import pytest

from cli.conftest import semrules

__all__ = ["semrules"]


@pytest.fixture
def publish(semrules):
    """Writes a table into data/published, and reconciles with no --published."""

    def run(*rows, header="unit_id,period_start,quantity_mwh", more=""):
        Path("data/published").mkdir(exist_ok=True)
        Path("data/published/results.csv").write_text("\n".join([header, *rows, ""]), encoding="utf-8")
        done = semrules(f"reconcile data --format json {more}")
        return done.status, json.loads(done.out)

    return run
