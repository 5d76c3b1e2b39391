import json
import shutil
from types import SimpleNamespace

import pytest

from semrules._cli import main
from semrules._shipped import fixtures_folder


@pytest.fixture
def semrules(capsys, monkeypatch, tmp_path):
    """Runs the command in this process, in a folder that holds the example day."""
    shutil.copytree(fixtures_folder() / "market-day", tmp_path / "fixtures" / "market-day")
    monkeypatch.chdir(tmp_path)
    monkeypatch.setenv("SEMRULES_TRACEBACK", "1")
    monkeypatch.setenv("COLUMNS", "100")
    monkeypatch.delenv("FORCE_COLOR", raising=False)

    def run(line):
        status = main(line.split())
        out, err = capsys.readouterr()
        return SimpleNamespace(status=status, out=out, err=err, json=lambda: json.loads(out))

    return run
