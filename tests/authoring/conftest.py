from types import SimpleNamespace

import pytest

from semrules._cli import main


@pytest.fixture
def rules(capsys, monkeypatch, tmp_path):
    """Runs `semrules rules` in this process, in an empty folder."""
    monkeypatch.chdir(tmp_path)
    monkeypatch.setenv("SEMRULES_TRACEBACK", "1")
    monkeypatch.setenv("COLUMNS", "200")
    monkeypatch.delenv("FORCE_COLOR", raising=False)

    def run(*arguments):
        status = main(["rules", *map(str, arguments)])
        out, err = capsys.readouterr()
        return SimpleNamespace(status=status, out=out, err=err)

    return run
