"""One job for each shard and day. A shard's days run in turn, and the shards side by side."""

import pickle
from collections.abc import Callable, Iterator, Mapping, Sequence
from concurrent.futures import FIRST_COMPLETED, Executor, Future, wait
from typing import Any, Generic, Protocol, TypeVar

from attrs import Factory, define, frozen

from semrules._curves import FOREVER
from semrules._input.build import collector_paused
from semrules._input.columns import UNITS
from semrules._run.day import Part
from semrules._run.notices import Ledger
from semrules._run.replay.fleet import Fleet, Step, Supply, Version
from semrules._run.replay.packing import gathered, restore, shard_of
from semrules._run.replay.stock import Stock
from semrules._run.replay.workers import Inline
from semrules._run.state import State, UnitState
from semrules._run.tasks import Task
from semrules._run.window import slices
from semrules._time import DAY, moment

_T_co = TypeVar("_T_co", covariant=True)
_T = TypeVar("_T")
Parts = Mapping[str, Sequence[Part]]  # by unit
_UNITS_MARGIN = 2 * DAY  # a units row is spooled by its Trading Day's date, and starts within this of it


class Digest(Protocol[_T_co]):
    """What a worker makes of one shard's day, so that little has to be sent back. It must be picklable."""

    def __call__(self, step: Step, parts: Sequence[Parts], fleets: Sequence[Fleet], memory: dict[str, Any]) -> _T_co:
        """`parts` and `fleets` have an entry for each version. `memory` lasts from day to day."""


@frozen
class Job(Generic[_T]):
    versions: Sequence[Version]
    digest: Digest[_T] | None  # None only checks the rows
    step: Step
    carried: bytes
    blobs: Mapping[str, Sequence[bytes]]
    spelling: Mapping[str, str]
    whole: frozenset[str]


@frozen
class Done(Generic[_T]):
    """`ledgers` and `states` have an entry for each version. Only the last day has states."""

    result: _T
    ledgers: Sequence[Ledger]
    carried: bytes = b""
    states: Sequence[Mapping[str, UnitState]] = ()


def run_job(job: Job[_T]) -> Done[Any] | frozenset[str]:
    """The day's results, or else the units that must be sent all their rows."""
    with collector_paused():
        return _run_job(job)


def _run_job(job: Job[_T]) -> Done[Any] | frozenset[str]:
    fleets, memory = restore(job.carried)
    step, ledgers, parts = job.step, [Ledger() for _ in fleets], []
    supply = Supply(step, {table: gathered(blobs, job.spelling) for table, blobs in job.blobs.items()}, job.whole)
    for fleet, version, ledger in zip(fleets, job.versions, ledgers, strict=True):
        days = list(slices(version.terms.calendar, step.start, step.end)) if job.digest else []
        parts.append(fleet.advance(version, days, supply, ledger))
    if short := frozenset().union(*(fleet.short for fleet in fleets)):
        return short
    result = job.digest(step, parts, fleets, memory) if job.digest else None
    if not step.is_last:
        return Done(result, ledgers, pickle.dumps((fleets, memory)))
    states = [{name: saved for name, unit in fleet.units.items() if (saved := unit.saved())} for fleet in fleets]
    return Done(result, ledgers, states=states)


def steps_between(edges: Sequence[float]) -> list[Step]:
    return [Step(edges[n], edges[n + 1], n == 0, n == len(edges) - 2) for n in range(len(edges) - 1)]


def at_the_start(stock: Stock, versions: Sequence[Version], state: State | None) -> dict[int, bytes]:
    """What each shard carries into its first day."""
    wanted, shards = versions[0].terms.wanted, dict[int, list[str]]()
    for unit_id in sorted(stock.unit_ids if wanted is None else stock.listed.intersection(wanted)):
        shards.setdefault(shard_of(unit_id), []).append(unit_id)
    unsound, carried = {fault.unit_id for fault in stock.faults}, {}
    for shard, names in sorted(shards.items()) or [(0, [])]:
        listed = [name for name in names if name in stock.listed]
        unlisted = [name for name in names if name not in stock.listed]
        saved = None if state is None else {name: one for name in listed if (one := state._saved.units.get(name))}
        fleets = [Fleet(listed, unlisted, {name for name in listed if name in unsound}, saved) for _ in versions]
        carried[shard] = pickle.dumps((fleets, {}))
    return carried


def _wanted(step: Step) -> Callable[[str, int], bool]:
    def days(margin: float) -> tuple[float, float]:
        first = -FOREVER if step.is_first else moment(step.start - margin).toordinal()
        return first, FOREVER if step.is_last else moment(step.until + margin - 1).toordinal()

    (first, last), (early, late) = days(0), days(_UNITS_MARGIN)
    return lambda table, day: step.is_first or early <= day <= late if table == UNITS.name else first <= day <= last


@define
class Schedule(Generic[_T]):
    stock: Stock
    versions: Sequence[Version]
    digest: Digest[_T] | None
    executor: Executor
    _running: dict[Future[Any], tuple[int, int, Task[Any]]] = Factory(dict)  # with its step's index and shard

    def _submit(self, index: int, step: Step, carried: bytes, shard: int, whole: frozenset[str] = frozenset()) -> None:
        blobs = self.stock.blobs(shard, (lambda *_: True) if whole else _wanted(step))
        job = Job(self.versions, self.digest, step, carried, blobs, self.stock.spelling, whole)
        task = Task(self.executor, run_job, job)
        self._running[task.future] = index, shard, task

    def days(
        self, steps: Sequence[Step], carried: Mapping[int, bytes], advance: Callable[[], None]
    ) -> Iterator[dict[int, Done[_T]]]:
        """Each day's results by shard, in order. A shard may start on the next day while others finish this one."""
        carried, lead = dict(carried), 0 if isinstance(self.executor, Inline) else 1
        idle, finished = dict.fromkeys(carried, 0), dict[int, dict[int, Done[_T]]]()
        try:
            for today in range(len(steps)):
                while len(finished.get(today, ())) < len(carried):
                    for shard, index in sorted(idle.items(), key=lambda item: item[1]):
                        if index <= today + lead and index < len(steps):
                            del idle[shard]
                            self._submit(index, steps[index], carried[shard], shard)
                            if not lead:
                                break
                    for future in wait(self._running, return_when=FIRST_COMPLETED).done:
                        index, shard, task = self._running.pop(future)
                        if isinstance(done := task.result(), frozenset):
                            self._submit(index, steps[index], carried[shard], shard, done)
                        else:
                            finished.setdefault(index, {})[shard] = done
                            carried[shard], idle[shard] = done.carried, index + 1
                            advance()
                yield dict(sorted(finished.pop(today).items()))
        finally:
            for future in self._running:
                future.cancel()
