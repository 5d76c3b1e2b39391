"""A row's `unreachable` key: a reason for the whole row, or a reason for each of some outcomes of its conditions."""

from collections.abc import Iterator, Mapping, Sequence

from semrules._errors import Fault
from semrules._rules.expressions import ExpressionError
from semrules._rules.spelling import expression
from semrules._rules.text import Definition

_OUTCOMES = {"true": True, "false": False}


def outcome_name(condition: str, outcome: bool) -> str:
    """What reports call an outcome, and what a mark must call it."""
    return f"{expression(condition)} is {str(outcome).lower()}"


def _respelt(name: str) -> str:
    condition, _, outcome = " ".join(name.split()).rpartition(" is ")
    try:
        return outcome_name(condition, _OUTCOMES[outcome])
    except (ExpressionError, KeyError):
        return name


def row_mark(entry: Definition) -> str | None:
    """The reason, if the whole row is marked."""
    mark = entry.data.get("unreachable")
    return mark if isinstance(mark, str) else None


def outcome_marks(entry: Definition) -> dict[str, str]:
    """The reasons, by `outcome_name`."""
    mark = entry.data.get("unreachable")
    return {_respelt(name): reason for name, reason in mark.items()} if isinstance(mark, Mapping) else {}


def marks_said(mark: str | Mapping[str, str]) -> list[str]:
    return [mark] if isinstance(mark, str) else [f"{_respelt(name)}: {reason}" for name, reason in mark.items()]


def mark_faults(entry: Definition, conditions: Sequence[str]) -> Iterator[Fault]:
    mark = entry.data.get("unreachable")
    if not isinstance(mark, Mapping):
        return
    known = dict.fromkeys(outcome_name(text, outcome) for text in conditions for outcome in _OUTCOMES.values())
    hint = f"Use one of: {'; '.join(known)}." if known else "It has no `when`. Write `unreachable: REASON` for the row."
    for name in mark:
        if _respelt(name) not in known:
            yield entry.fault(f"{name!r} is not an outcome of a condition of this row", hint, "unreachable", name)
