"""Every way of stopping gives a status and at most a message."""

import os
import signal
import subprocess
import sys
from pathlib import Path

import pytest

from semrules._run.output.tally import Tally
from semrules._version import __version__

DAY = "profile data --day 2024-01-15 --unit GU_TRIP"
posix = pytest.mark.skipif(sys.platform == "win32", reason="needs POSIX pipes, limits or signals")


def process(line, **options):
    options = {"stdout": subprocess.PIPE, "stderr": subprocess.PIPE, **options}
    return subprocess.run([sys.executable, "-m", "semrules", *line.split()], text=True, check=False, **options)


def results():
    return {path.name: path.read_bytes() for path in Path("out").iterdir()}


def test_version_and_help(semrules):
    assert semrules("--version").out == f"semrules {__version__}\n"
    assert "profile" in semrules("--help").out
    assert (semrules("").status, semrules("prophile").status) == (2, 2)


def test_help_does_not_wait_for_the_engine_to_be_imported():
    code = "import sys; sys.modules['semrules._rules'] = None; from semrules._cli import main; sys.exit(main(['-h']))"
    assert subprocess.run([sys.executable, "-c", code], capture_output=True, check=False).returncode == 0


def test_the_manual_has_every_option(semrules):
    manual = (Path(__file__).parents[2] / "docs/command-line.md").read_text("utf-8")
    named = [line.split()[0] for line in semrules("profile --help").out.splitlines() if line.startswith("  --")]
    assert "--assume" in named
    assert [option for option in named if option not in manual] == []


def test_control_codes_in_an_argument_do_not_reach_the_terminal(semrules):
    assert "\x1b" not in semrules("profile data", "extra\x1b[2J").err + semrules(DAY, "--rules", "\x1b[2J").err


@posix
def test_sigterm_leaves_earlier_results(semrules, monkeypatch):
    semrules(f"{DAY} --out out")
    earlier = results()
    monkeypatch.setattr(Tally, "add", lambda *_: signal.raise_signal(signal.SIGTERM))
    done = semrules(f"{DAY} --period 5 --out out")
    assert (done.status, done.err) == (143, "Interrupted.\n")
    assert results() == earlier


def test_a_fault_of_our_own_gives_no_traceback(semrules, monkeypatch):
    monkeypatch.delenv("SEMRULES_TRACEBACK")
    monkeypatch.setattr(Tally, "add", lambda *_: 1 / 0)
    done = semrules(f"{DAY} --out out")
    assert (done.status, done.err.count("\n")) == (70, 1)
    assert "ZeroDivisionError" in done.err
    assert not Path("out").exists()


# Python would cut its own bytecode files short at the limit, and every later process would fail to import them.
# So it is told to write none, after start-up, where nothing in the environment can say otherwise.
SHORT_OF_ROOM = """
import sys
sys.dont_write_bytecode = True
import resource, runpy
resource.setrlimit(resource.RLIMIT_FSIZE, (4096, 4096))
runpy.run_module("semrules", run_name="__main__")
"""


@posix
def test_running_out_of_room_leaves_earlier_results(semrules):
    semrules(f"{DAY} --out out")
    earlier = results()
    command = [sys.executable, "-c", SHORT_OF_ROOM, *f"{DAY} --period 5 --out out".split()]
    done = subprocess.run(command, capture_output=True, text=True, check=False)
    assert done.returncode == 2
    assert "cannot write the results" in done.stderr
    assert results() == earlier


@posix
@pytest.mark.parametrize("line", [DAY, f"{DAY} --format json", "--help"])
def test_a_broken_pipe_is_quiet(semrules, line):
    reader, writer = os.pipe()
    os.close(reader)
    done = process(line, stdout=writer)
    os.close(writer)
    assert (done.returncode, done.stderr) == (141, "")
