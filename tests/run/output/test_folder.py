import errno
import os
import signal
import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor

import pytest

from semrules._errors import InputError
from semrules._run.output.folder import replacing, staging
from semrules._run.output.ownership import named_by_user

NAMES = ("a.csv", "b.csv", "run.json")
EARLIER = {"a.csv": "old", "run.json": "old", "notes.txt": "mine"}
LATER = {"a.csv": "new", "b.csv": "new", "run.json": "new", "notes.txt": "mine"}
posix = pytest.mark.skipif(sys.platform == "win32", reason="needs POSIX modes")


@pytest.fixture
def out(tmp_path):
    for name, text in EARLIER.items():
        (tmp_path / name).write_text(text)
    return tmp_path


def contents(folder):
    return {path.name: path.read_text() if path.is_file() else "a folder" for path in folder.iterdir()}


def write(folder, then=lambda: None):
    with replacing(folder, NAMES) as files:
        for file in files.values():
            file.write("new")
        then()


def raising(error):
    def fail(*_):
        raise error

    return fail


def before_move(monkeypatch, number, action):
    replace, moves = os.replace, []

    def counted(source, target):
        moves.append(source)
        if len(moves) == number:
            action()
        replace(source, target)

    monkeypatch.setattr(os, "replace", counted)


def killed(folder, at_move):
    script = f"""
import os, pathlib
from semrules._run.output.folder import replacing
replace, moves = os.replace, []
def dying(source, target):
    moves.append(source)
    os._exit(9) if len(moves) == {at_move} else replace(source, target)
os.replace = dying
with replacing(pathlib.Path({str(folder)!r}), {NAMES}) as files:
    for file in files.values():
        file.write("killed")
"""
    assert subprocess.run([sys.executable, "-c", script], check=False).returncode == 9


def test_results_are_replaced_and_other_files_kept(out):
    write(out)
    assert contents(out) == LATER


def test_it_works_outside_the_main_thread(out):
    with ThreadPoolExecutor() as pool:
        pool.submit(write, out).result()
    assert contents(out) == LATER


@pytest.mark.parametrize("error", [ValueError, KeyboardInterrupt])
def test_a_run_that_stops_changes_nothing(out, error):
    with pytest.raises(error):
        write(out, raising(error()))
    assert contents(out) == EARLIER


def test_a_run_that_stops_leaves_no_new_folder(out):
    with pytest.raises(KeyboardInterrupt):
        write(out / "new" / "deeper", raising(KeyboardInterrupt()))
    assert contents(out) == EARLIER


def test_a_full_disk_is_a_clear_fault(out, monkeypatch):
    monkeypatch.setattr(os, "fsync", raising(OSError(errno.ENOSPC, "No space left on device")))
    with pytest.raises(InputError, match="cannot write the results: No space left"):
        write(out)
    assert contents(out) == EARLIER


@pytest.mark.parametrize("move", range(1, 6))
def test_a_file_that_will_not_move_puts_the_others_back(out, monkeypatch, move):
    before_move(monkeypatch, move, raising(PermissionError(errno.EACCES, "open in another program")))
    with pytest.raises(InputError, match="open in another program"):
        write(out)
    assert contents(out) == EARLIER


def test_ctrl_c_waits_for_the_swap_to_finish(out, monkeypatch):
    before_move(monkeypatch, 3, lambda: signal.raise_signal(signal.SIGINT))
    with pytest.raises(KeyboardInterrupt):
        write(out)
    assert contents(out) == LATER


def test_a_folder_with_the_name_of_a_result_is_not_replaced(out):
    (out / "b.csv").mkdir()
    with pytest.raises(InputError, match="this is a folder"):
        write(out)
    assert contents(out) == {**EARLIER, "b.csv": "a folder"}


@posix
def test_private_results_stay_private(out):
    (out / "a.csv").chmod(0o600)
    write(out)
    assert (out / "a.csv").stat().st_mode & 0o777 == 0o600


def test_a_second_run_into_one_folder_is_refused(out):
    def second():
        with pytest.raises(InputError, match="another run is writing"):
            write(out)

    write(out, second)
    assert contents(out) == LATER


def test_what_a_killed_run_left_is_cleared_away(out):
    killed(out, at_move=1)
    assert len(contents(out)) == len(EARLIER) + 2  # its work folder and its lock
    write(out)
    assert contents(out) == LATER


def test_a_kill_during_the_swap_mixes_no_runs_and_loses_nothing(out):
    killed(out, at_move=4)
    assert {name: text for name, text in contents(out).items() if name in NAMES} == {"a.csv": "killed"}
    write(out)
    (old,) = out.glob(".semrules-writing-*/old")
    assert contents(old) == {"a.csv": "old", "run.json": "old"}


@posix
def test_the_lock_holds_where_flock_is_refused(out, monkeypatch):
    monkeypatch.setattr("fcntl.flock", raising(OSError(errno.ENOLCK, "No locks available")))
    killed(out, at_move=1)
    test_a_second_run_into_one_folder_is_refused(out)


def test_runs_that_write_other_files_go_on_side_by_side(tmp_path):
    with replacing(tmp_path, ["a.xlsx"]) as first:
        first["a.xlsx"].write("a")
        with replacing(tmp_path, ["b.xlsx"]) as second:
            second["b.xlsx"].write("b")
    assert contents(tmp_path) == {"a.xlsx": "a", "b.xlsx": "b"}


@posix
@pytest.mark.parametrize("key", [None, "resumable"])
def test_work_has_the_ordinary_permissions(tmp_path, key):
    mask = os.umask(0o002)
    try:
        with staging(tmp_path, NAMES, named_by_user, key=key) as new:
            (new / "a.csv").write_text("new")
            assert {path.stat().st_mode & 0o777 for path in tmp_path.rglob("*") if path.is_dir()} == {0o775}
    finally:
        os.umask(mask)
    assert (tmp_path / "a.csv").stat().st_mode & 0o777 == 0o664
