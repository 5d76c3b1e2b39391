"""A row's `unreachable` key: a reason for the whole row, or a reason for each of some outcomes of its conditions."""

from collections.abc import Iterator, Mapping, Sequence

from semrules._errors import Fault
from semrules._rules.expressions import ExpressionError
from semrules._rules.spelling import expression
from semrules._rules.text import Definition

_OUTCOMES = {"true": True, "false": False}


def outcome_name(condition: str, outcome: bool) -> str:
    """The name of an outcome: what reports call it, and what `unreachable` must call it."""
    return f"{expression(condition)} is {str(outcome).lower()}"


def _respelt(name: str) -> str:
    condition, _, outcome = " ".join(name.split()).rpartition(" is ")
    try:
        return outcome_name(condition, _OUTCOMES[outcome])
    except (ExpressionError, KeyError):
        return name


def unreachable_reason(definition: Definition) -> str | None:
    """The reason, if the whole row is said to be unreachable."""
    written = definition.data.get("unreachable")
    return written if isinstance(written, str) else None


def outcome_reasons(definition: Definition) -> dict[str, str]:
    """The reasons, by `outcome_name`."""
    written = definition.data.get("unreachable")
    return {_respelt(name): reason for name, reason in written.items()} if isinstance(written, Mapping) else {}


def reason_lines(written: str | Mapping[str, str]) -> list[str]:
    return (
        [written] if isinstance(written, str) else [f"{_respelt(name)}: {reason}" for name, reason in written.items()]
    )


def unreachable_faults(definition: Definition, conditions: Sequence[str]) -> Iterator[Fault]:
    written = definition.data.get("unreachable")
    if not isinstance(written, Mapping):
        return
    known = dict.fromkeys(outcome_name(text, outcome) for text in conditions for outcome in _OUTCOMES.values())
    hint = f"Use one of: {'; '.join(known)}." if known else "It has no `when`. Write `unreachable: REASON` for the row."
    for name in written:
        if _respelt(name) not in known:
            yield definition.fault(f"{name!r} is not an outcome of a condition of this row", hint, "unreachable", name)
