"""From the tables and the rules to the problem of one run."""

from collections.abc import Iterable, Mapping
from datetime import date

from semrules._errors import Fault
from semrules._rules.loading import RuleSet
from semrules._schedule.derived import Derived, Previous, TieBreak
from semrules._schedule.reading import ScheduleData

__all__ = ["RUN_TYPES", "Derived", "Previous", "TieBreak", "derive"]

RUN_TYPES = ("ex-ante", "ex-post-indicative", "ex-post")


def derive(
    data: ScheduleData,
    rules: RuleSet,
    *,
    day: date,
    run_type: str,
    seed: int = 0,
    assume: Mapping[str, str] | None = None,
    previous: Previous | None = None,
    faults: Iterable[Fault] = (),
) -> Derived:
    """Raises InputError with all that is wrong, including the `faults` that the reader or the caller found."""
    raise NotImplementedError
