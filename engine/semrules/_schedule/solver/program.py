"""A sparse linear program, and how HiGHS is run on it."""

from collections.abc import Iterable
from concurrent.futures import ThreadPoolExecutor, wait
from math import inf
from threading import Event

import highspy
from attrs import Factory, define, evolve

from semrules._errors import Fault, SemrulesError

Terms = list[tuple[int, float]]  # column, coefficient

TOLERANCE = 1e-6  # MW or MWh below which a difference is rounding
OPTIONS = {"output_flag": False, "threads": 1, "random_seed": 0}  # so that one input has one answer


def scaled(terms: Terms, factor: float) -> Terms:
    return [(column, factor * coefficient) for column, coefficient in terms]


def ones(columns: Iterable[int], coefficient: float = 1.0) -> Terms:
    return [(column, coefficient) for column in columns]


@define
class Program:
    """A linear program: minimise the cost of the columns, with each column and each row between its bounds."""

    costs: list[float] = Factory(list)
    lower: list[float] = Factory(list)
    upper: list[float] = Factory(list)
    integers: list[int] = Factory(list)
    rows: list[dict[int, float]] = Factory(list)
    row_lower: list[float] = Factory(list)
    row_upper: list[float] = Factory(list)

    def column(self, cost: float = 0.0, lower: float = 0.0, upper: float = inf) -> int:
        self.costs.append(cost)
        self.lower.append(lower)
        self.upper.append(upper)
        return len(self.costs) - 1

    def binary(self, cost: float = 0.0, lower: float = 0.0, upper: float = 1.0) -> int:
        self.integers.append(self.column(cost, lower, upper))
        return self.integers[-1]

    def row(self, terms: Terms, lower: float = -inf, upper: float = inf) -> int:
        summed: dict[int, float] = {}
        for column, coefficient in terms:
            summed[column] = summed.get(column, 0.0) + coefficient
        self.rows.append({column: value for column, value in summed.items() if value})
        self.row_lower.append(lower)
        self.row_upper.append(upper)
        return len(self.rows) - 1

    def fixing(self, columns: Iterable[int], values: list[float]) -> "Program":
        """The same program, with these columns held at the whole numbers nearest to their values."""
        lower, upper = list(self.lower), list(self.upper)
        for column in columns:
            lower[column] = upper[column] = round(values[column])
        return evolve(self, lower=lower, upper=upper)


def load(program: Program, **options: float | str) -> highspy.Highs:
    lp = highspy.HighsLp()
    lp.num_col_, lp.num_row_ = len(program.costs), len(program.rows)
    lp.col_cost_, lp.col_lower_, lp.col_upper_ = program.costs, program.lower, program.upper
    lp.row_lower_, lp.row_upper_ = program.row_lower, program.row_upper
    starts = [0]
    for row in program.rows:
        starts.append(starts[-1] + len(row))
    lp.a_matrix_.format_ = highspy.MatrixFormat.kRowwise
    lp.a_matrix_.start_ = starts
    lp.a_matrix_.index_ = [column for row in program.rows for column in row]
    lp.a_matrix_.value_ = [value for row in program.rows for value in row.values()]
    if program.integers:
        kinds = [highspy.HighsVarType.kContinuous] * len(program.costs)
        for column in program.integers:
            kinds[column] = highspy.HighsVarType.kInteger
        lp.integrality_ = kinds
    highs = highspy.Highs()  # type: ignore[no-untyped-call, unused-ignore]
    for name, value in (OPTIONS | options).items():
        highs.setOptionValue(name, value)
    highs.passModel(lp)
    return highs


def run(highs: highspy.Highs) -> highspy.HighsModelStatus:
    """Solve on another thread, since Python cannot see Ctrl-C on one that is inside HiGHS."""
    cancelled = Event()

    def poll(event: highspy.HighsCallbackEvent) -> None:
        if cancelled.is_set():
            event.interrupt()

    callbacks = (highs.cbMipInterrupt, highs.cbSimplexInterrupt)
    for callback in callbacks:
        callback.subscribe(poll)
    with ThreadPoolExecutor(1) as pool:
        try:
            solving = pool.submit(_run_and_release, highs)
            while not wait([solving], timeout=0.1).done:  # an endless wait cannot be interrupted on Windows
                pass
        finally:
            cancelled.set()
    for callback in callbacks:
        callback.unsubscribe(poll)
    solving.result()
    return highs.getModelStatus()


def _run_and_release(highs: highspy.Highs) -> None:
    highs.run()
    highspy.Highs.resetGlobalScheduler(False)  # each thread has a scheduler, which must not outlive it


def failure(highs: highspy.Highs, step: str) -> SemrulesError:
    message = f"HiGHS could not solve the {step}, and reports: {highs.modelStatusToString(highs.getModelStatus())}"
    return SemrulesError([Fault(message=message, hint="Look for a negative penalty, or a number far out of scale.")])
