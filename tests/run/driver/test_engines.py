"""One result never mixes two engines, and a task that fails on a cluster is really run again."""

import json
import os
import shutil
import signal
from concurrent.futures import Executor, Future, ProcessPoolExecutor
from multiprocessing import get_context
from pathlib import Path

import pytest

import semrules
from failing_work import UnreadableIn, flaky, unreadable_at_first
from semrules import _identity
from semrules._cli import main
from semrules._run import journal, tasks
from semrules._run.tasks import Task

RULES = semrules.load_rules()
ONE_WORKER = {"n_workers": 1, "threads_per_worker": 1, "host": "127.0.0.1", "dashboard_address": None}


@pytest.fixture
def copy(tmp_path):
    ignored = shutil.ignore_patterns("__pycache__")
    return shutil.copytree(Path(semrules.__file__).parent, tmp_path / "elsewhere" / "semrules", ignore=ignored)


def test_the_identity_follows_the_source_alone(copy):
    for path in copy.rglob("*.py"):
        path.write_bytes(path.read_bytes().replace(b"\r\n", b"\n").replace(b"\n", b"\r\n"))
    assert _identity.source_hash(copy) == _identity.ENGINE
    with (copy / "_run" / "day.py").open("a") as file:
        file.write("CHANGED = True\n")
    assert _identity.source_hash(copy) != _identity.ENGINE


def test_a_worker_with_other_source_is_refused(market, copy, tmp_path, monkeypatch):
    with (copy / "_curves.py").open("a") as file:
        file.write("CHANGED = True\n")
    monkeypatch.syspath_prepend(copy.parent)  # a spawned worker imports from here
    with ProcessPoolExecutor(1, get_context("spawn")) as pool:
        with pytest.raises(semrules.SemrulesError, match="another engine"):
            semrules.profile(semrules.read_data(market), RULES, executor=pool)
        with pytest.raises(semrules.SemrulesError, match="another engine"):
            semrules.profile_files(market, RULES, tmp_path / "out", executor=pool)
    assert not (tmp_path / "out" / "run.json").exists()


@pytest.mark.parametrize("engine", [_identity.ENGINE, "other"], ids=["same", "other"])
def test_only_the_same_engine_carries_on(market, tmp_path, monkeypatch, capsys, engine):
    write = journal.write

    def interrupted(work, entry):
        write(work, entry)
        signal.raise_signal(signal.SIGINT)

    command = ["profile", str(market), "--unit", "GU_400000", "--out", str(tmp_path)]
    with monkeypatch.context() as patch:
        patch.setattr(journal, "write", interrupted)
        patch.setattr(_identity, "ENGINE", engine)
        assert main(command) == 130
    assert main(command) == 0
    assert ("Carrying on" in capsys.readouterr().err) == (engine != "other")
    assert json.loads((tmp_path / "run.json").read_text())["product"]["engine"] == _identity.ENGINE


@pytest.fixture(scope="module")
def dask_executor():
    distributed = pytest.importorskip("distributed")
    with distributed.LocalCluster(**ONE_WORKER) as cluster, distributed.Client(cluster) as client:
        yield client.get_executor()


def test_dask_runs_a_task_again_when_it_raises(dask_executor, tmp_path):
    assert Task(dask_executor, flaky, tmp_path / "twice", 2).result() == 3
    with pytest.raises(OSError, match="not this time"):
        Task(dask_executor, flaky, tmp_path / "always", 99).result()
    assert (tmp_path / "always").read_text() == "xxx"


def test_dask_runs_a_task_again_when_its_answer_cannot_be_fetched(dask_executor, tmp_path, monkeypatch):
    monkeypatch.setattr(tasks, "_PATIENCE_SECONDS", 0.2)
    assert Task(dask_executor, unreadable_at_first, tmp_path / "log", os.getpid()).result() == "readable"


def test_a_dask_worker_outlives_a_task_that_it_cannot_unpickle(dask_executor):
    worker = Task(dask_executor, os.getpid).result()
    with pytest.raises(ImportError, match="not in this process"):
        Task(dask_executor, str, UnreadableIn(worker)).result()
    assert Task(dask_executor, os.getpid).result() == worker


def test_a_dask_worker_that_cannot_import_semrules_says_so(copy, monkeypatch):
    distributed = pytest.importorskip("distributed")
    (copy / "__init__.py").write_text("raise ImportError('a damaged installation')")
    monkeypatch.syspath_prepend(copy.parent)  # a spawned worker imports from here
    with (
        distributed.LocalCluster(**ONE_WORKER) as cluster,
        distributed.Client(cluster) as client,
        pytest.raises(ImportError, match="a damaged installation"),
    ):
        Task(client.get_executor(), abs, -1).result()


def test_a_slow_task_may_answer_after_it_was_submitted_again(monkeypatch):
    class SlowThenSilent(Executor):
        def __init__(self):
            self.futures = []

        def submit(self, work, *arguments):
            self.futures.append(Future())
            if len(self.futures) == 5:
                self.futures[0].set_result(work(*arguments))
            return self.futures[-1]

    monkeypatch.setattr(tasks, "_PATIENCE_SECONDS", 0.001)
    executor = SlowThenSilent()
    assert Task(executor, abs, -1).result() == 1
    assert [future.cancelled() for future in executor.futures] == [False, True, True, True, True]
