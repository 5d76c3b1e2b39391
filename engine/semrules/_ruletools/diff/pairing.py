"""Match each of a unit's instructions in one version with the same instruction in the other."""

from collections.abc import Iterable, Iterator, Sequence
from itertools import groupby, zip_longest
from operator import attrgetter
from typing import Any, NamedTuple

from semrules._results import Decision

_TREATMENT = attrgetter("effective_time", "outcome", "rule", "profiled_level", "rules_applied")
_WITHOUT_EFFECT = ("before_window", "cancelled")  # whenever it falls, and whichever row says so


class DecisionPair(NamedTuple):
    """One instruction in each version. It may be in only one, or at another time in each."""

    old: Decision | None
    new: Decision | None

    @property
    def instruction(self) -> Decision:
        """The earlier of the two."""
        return min(filter(None, (self.new, self.old)), key=attrgetter("effective_time"))

    @property
    def moved(self) -> bool:
        return bool(self.old and self.new and self.old.effective_time != self.new.effective_time)

    @property
    def differ(self) -> bool:
        a, b = self
        if a is None or b is None:
            return True
        if a.outcome == b.outcome and a.outcome in _WITHOUT_EFFECT:
            return False
        return _TREATMENT(a) != _TREATMENT(b)

    @property
    def rules(self) -> list[str | None]:
        return [rule for one in self if one for rule in (one.rule, *one.rules_applied)]


def paired(old: Iterable[Decision], new: Iterable[Decision]) -> list[DecisionPair]:
    """In order of time, with real instructions first."""
    sides: dict[tuple[Any, ...], tuple[list[Decision], list[Decision]]] = {}
    for side, rows in enumerate((old, new)):
        for row in rows:
            sides.setdefault(_identity(row), ([], []))[side].append(row)
    pairs = [DecisionPair(*rows) for olds, news in sides.values() for rows in zip_longest(olds, news)]
    real = [pair for pair in pairs if not pair.instruction.pseudo and pair.old and pair.new]
    alone = (pair for pair in pairs if not pair.instruction.pseudo and not (pair.old and pair.new))
    for _, alike in groupby(sorted(alone, key=lambda pair: (_as_given(pair), _time(pair))), _as_given):
        real += _with_moves(list(alike))  # a version may have put it off
    pseudo = sorted((pair for pair in pairs if pair.instruction.pseudo), key=lambda pair: (_code(pair), _time(pair)))
    joined: list[DecisionPair] = []
    # Between two that both versions have, one that moved may have passed another that is for a different level.
    for _, run in groupby(pseudo, lambda pair: (_code(pair), bool(pair.old and pair.new))):
        joined += _with_moves(sorted(run, key=lambda pair: pair.instruction.target_level or 0))
    return sorted([*real, *joined], key=_time)


def _identity(row: Decision) -> tuple[Any, ...]:
    # A pseudo instruction's level is a result, and so no part of which one it is.
    given = () if row.pseudo else (row.issue_time, row.target_level, row.file, row.line)
    return row.effective_time, row.pseudo, row.code, row.combination_code, *given


def _as_given(pair: DecisionPair) -> tuple[str, str, int, float]:
    row = pair.instruction
    return _code(pair), row.file or "", row.line or 0, row.target_level or 0


def _code(pair: DecisionPair) -> str:
    return pair.instruction.combination_code or pair.instruction.code


def _time(pair: DecisionPair) -> float:
    return pair.instruction.effective_time.timestamp()


def _with_moves(pairs: Sequence[DecisionPair]) -> Iterator[DecisionPair]:
    """Two neighbours for the same level, each in only one version and not the same one, are one entry that moved."""
    waiting, *later = pairs
    for pair in later:
        olds, news = [one.old for one in (waiting, pair) if one.old], [one.new for one in (waiting, pair) if one.new]
        if len(olds) == len(news) == 1 and olds[0].target_level == news[0].target_level:
            waiting = DecisionPair(olds[0], news[0])
        else:
            yield waiting
            waiting = pair
    yield waiting
