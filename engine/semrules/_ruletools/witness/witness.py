"""A scenario on which two versions differ because of one change."""

from collections.abc import Iterator

from attrs import field, frozen

from semrules._ruletools.witness.attribution import Attribution, Share, Versions
from semrules._ruletools.witness.case import knows
from semrules._ruletools.witness.numbers import value_of
from semrules._ruletools.witness.saving import scenario_text
from semrules._ruletools.witness.wording import case_lines, label_of

_MOST_NAMED = 4
_CAVEATS = {
    Share.SOME: "Other changes also affect this scenario. The differences shown are due to this one.",
    Share.JOINT: "Other changes also affect these numbers. Undoing this change alone alters each of them.",
}


@frozen
class Witness:
    """`differences` are the numbers that the change alters: a label, then the old and the new MWh.

    None means that the version reports no such period.
    """

    differences: tuple[tuple[str, float | None, float | None], ...]
    verdict: Attribution = field(repr=False)
    versions: Versions = field(repr=False, eq=False)

    def lines(self) -> list[str]:
        """The scenario, and anything that a reader must know to interpret it."""
        return [*case_lines(self.verdict.case), *self._caveats()]

    def to_yaml(self, old_name: str, new_name: str) -> str:
        """A scenario test. The names are shipped versions, or folders as seen from where it will be saved."""
        both, change = self.versions, self.verdict.group[0]
        named = {"old": (old_name, both.old), "new": (new_name, both.new)}
        return scenario_text(self.verdict.case, f"A witness for {change.ref} ({change.kind})", named, both.period)

    def _caveats(self) -> Iterator[str]:
        names = dict.fromkeys(order.name for order in self.verdict.case.orders)
        for side, rules in (("old", self.versions.old), ("new", self.versions.new)):
            if lacking := [name for name in names if not knows(rules._compiled, name)]:
                yield f"The {side} version has no {' or '.join(lacking)}, so it is run without that."
        change, *others = self.verdict.group
        if refs := list(dict.fromkeys(other.ref for other in others if other.ref != change.ref)):
            more = f" and {len(refs) - _MOST_NAMED} more" if len(refs) > _MOST_NAMED else ""
            yield f"This change cannot stand apart from {', '.join(refs[:_MOST_NAMED])}{more}."
        if self.verdict.share in _CAVEATS:
            yield _CAVEATS[self.verdict.share]


def witness_of(verdict: Attribution, versions: Versions) -> Witness:
    old, new = (versions.numbers(verdict.case, rules) or {} for rules in (versions.old, versions.new))
    cells = sorted(verdict.cells, key=lambda c: (c.period, c.effective is not None, c.effective, label_of(c)))
    return Witness(tuple((label_of(c), value_of(old, c), value_of(new, c)) for c in cells), verdict, versions)
