"""A scenario on which two versions differ because of one change."""

from collections.abc import Iterator

from attrs import field, frozen

from semrules._formatting import some
from semrules._ruletools.witness.attribution import Attribution, Share, Versions
from semrules._ruletools.witness.case import knows
from semrules._ruletools.witness.numbers import differing, value_of
from semrules._ruletools.witness.saving import scenario_text
from semrules._ruletools.witness.wording import case_lines, label_of

_MOST_NAMED = 4
_CAVEATS = {
    Share.SOME: "Other changes also affect this scenario. A difference with no * is due to this one alone.",
    Share.JOINT: "Other changes also affect these numbers. Undoing this change alone alters each that has no *.",
}


@frozen
class Witness:
    """A case that shows one change, with every number that differs: a label, then the old and the new MWh.

    None means that the version reports no such period, or gives the output no value.
    """

    differences: tuple[tuple[str, float | None, float | None], ...]
    attribution: Attribution = field(repr=False)
    versions: Versions = field(repr=False, eq=False)

    def lines(self) -> list[str]:
        """The scenario, and anything that a reader must know to interpret it."""
        return [*case_lines(self.attribution.case), *self._caveats()]

    def to_yaml(self, old_name: str, new_name: str) -> str:
        """A scenario test. The names are shipped versions, or folders as seen from where it will be saved."""
        both, change = self.versions, self.attribution.group[0]
        named = {"old": (old_name, both.old), "new": (new_name, both.new)}
        return scenario_text(self.attribution.case, f"A witness for {change.ref} ({change.kind})", named, both)

    def _caveats(self) -> Iterator[str]:
        names = dict.fromkeys(order.name for order in self.attribution.case.orders)
        for side, rules in (("old", self.versions.old), ("new", self.versions.new)):
            if lacking := [name for name in names if not knows(rules._compiled, name)]:
                yield f"The {side} version has no {' or '.join(lacking)}, so it is run without that."
        change, *others = self.attribution.group
        if refs := list(dict.fromkeys(other.ref for other in others if other.ref != change.ref)):
            yield f"This change cannot stand apart from {some(refs, _MOST_NAMED)}."
        if any(cell.output and not cell.word for cell in self.attribution.cells):
            yield "An output is shown in its own unit, which may not be MWh. It is unknown if no row sets it."
        if self.attribution.share in _CAVEATS:
            yield _CAVEATS[self.attribution.share]


def witness_of(attribution: Attribution, versions: Versions) -> Witness:
    old, new = (versions.numbers(attribution.case, rules) or {} for rules in (versions.old, versions.new))
    # Those of other changes are shown too, since they may offset this one's.
    labels = {cell: label_of(cell) + ("" if cell in attribution.cells else " *") for cell in differing(old, new)}
    cells = sorted(labels, key=lambda c: (c.period, c.effective is not None, c.effective, label_of(c)))
    return Witness(tuple((labels[c], value_of(old, c), value_of(new, c)) for c in cells), attribution, versions)
