"""What is written under `expect`, as records."""

from collections.abc import Iterable, Iterator
from typing import Any

from attrs import evolve

from semrules._errors import suggest
from semrules._rules.outputs import further_outputs
from semrules._rules.ruleset import CompiledRules
from semrules._rules.yaml_text import LinedDict
from semrules._ruletools.scenarios.checks import read_checks
from semrules._ruletools.scenarios.inputs import POINT
from semrules._ruletools.scenarios.notation import Form, NotationError, NotationReader, midnight, read_number
from semrules._ruletools.scenarios.records import Cell, Claim, Expectation, Figure, ProfileCorner
from semrules._ruletools.scenarios.schema import COLUMNS, ENERGIES, FIGURES, NUMERIC, OUTPUTS_PER
from semrules._ruletools.scenarios.steps import read_steps
from semrules._time import DAY

ABSENT = "absent"

_TIME, _CODE = ("time", "minutes"), ("code", "code")
_PERIOD = Form("the TIME at which the period starts", (_TIME,), 1)
_KEYS = {
    "quantities": _PERIOD,
    "imbalances": _PERIOD,
    "acceptances": Form(
        "TIME CODE[/COMBINATION] [period=TIME] [band=N]",
        (_TIME, _CODE),
        2,
        {"period": ("period", "minutes"), "band": ("band", "number")},
    ),
    "volumes": Form("TIME [price=PRICE]", (_TIME,), 1, {"price": ("price", "number")}),
    "decisions": Form(
        "TIME CODE[/COMBINATION] [LEVEL] [issued=TIME]",
        (_TIME, _CODE, ("level", "number")),
        2,
        {"issued": ("issued", "minutes")},
    ),
}
_PLAIN_VALUE = {"quantities": "quantity", "imbalances": "difference", "decisions": "outcome"}
# Listing none of these says that there are none. Listing no quantities or decisions says nothing.
_TELLING_WHEN_EMPTY = ("acceptances", "imbalances", "warnings", "checks")


def read_expect(reader: NotationReader, expect: LinedDict | None, energy_scale: float) -> dict[str, Expectation | None]:
    """By subject. One that is written but says nothing is None, which takes away what other versions expect."""
    found: dict[str, Expectation | None] = {}
    for subject, given in (expect or {}).items():
        assert expect
        items = () if given is None else tuple(_items(reader, subject, given, energy_scale))
        telling = items or (given is not None and subject in _TELLING_WHEN_EMPTY)
        found[subject] = Expectation(subject, expect.lines[subject], items) if telling else None
    return found


def _items(reader: NotationReader, subject: str, given: Any, energy_scale: float) -> Iterator[Any]:
    if subject in _KEYS:
        for label, value in given.items():
            with reader.at(given.lines[label]):
                key = reader.fields(label, _KEYS[subject])
                key["code"], key["combination"] = key.get("code", (None, None))
                several = [] if value == ABSENT and subject in ("decisions", "quantities") else value
                several = several if isinstance(several, list) else [several]
                rows = tuple(_cells(subject, one, energy_scale) for one in several)
                yield Claim(label=label, line=given.lines[label], rows=rows, **key)
    elif subject in FIGURES:
        yield from read_figures(reader, subject, given)
    elif subject == "checks":
        yield from read_checks(reader, given)
    elif subject != "profile":
        yield from [given] if isinstance(given, str) else given
    elif isinstance(given, list):
        points = reader.lines(given, POINT)
        reader.in_order([(line, point["time"]) for line, point in points])
        yield from (ProfileCorner(**point) for _, point in points)
    else:
        yield ProfileCorner(midnight(reader.day) - DAY, given)  # on the day before, so that it has no say in the window


def read_figures(reader: NotationReader, subject: str, given: LinedDict) -> Iterator[Figure]:
    of_system, of_one = FIGURES[subject]
    for label, value in given.items():
        with reader.at(line := given.lines[label]):
            name, _, column = str(label).rpartition(" ")
            if column not in (known := of_one if name else of_system):
                hint = f"Write NAME {column}." if column in of_one else suggest(column, known or of_one or of_system)
                raise NotationError(f"{label!r} is not among a schedule's {subject}", hint)
            yield Figure(name.strip(), column, line, read_steps(reader, value, line))


def _cells(subject: str, given: Any, energy_scale: float) -> tuple[Cell, ...]:
    if not isinstance(given, dict):
        side = subject == "acceptances" and ("bid" if given is not None and read_number(given) < 0 else "offer")
        given = {side or _PLAIN_VALUE[subject]: given}
    cells = [_cell(name, value, energy_scale) for name, value in given.items()]
    if subject == "acceptances":  # a side that is not mentioned has no volume, or is as unknown as the other
        sides = {cell.column: cell.value for cell in cells if cell.column in ("offer_mwh", "bid_mwh")}
        usual = None if None in sides.values() else 0
        cells += [_cell(side, usual, energy_scale) for side in ("offer", "bid") if f"{side}_mwh" not in sides]
    return tuple(cells)


def _cell(name: str, value: Any, energy_scale: float) -> Cell:
    if isinstance(value, list):
        value = tuple(value)
    elif name in NUMERIC and value is not None:
        value = read_number(value)
    return Cell(name, f"{name}_mwh", value, energy_scale) if name in ENERGIES else Cell(name, name, value)


def with_outputs(reader: NotationReader, expectation: Expectation, rules: CompiledRules) -> Expectation:
    """The same, with each further column checked against the outputs of these rules, and read as its type."""
    if expectation.subject not in OUTPUTS_PER:
        return expectation
    known = COLUMNS[expectation.subject]
    outputs = {output.name: output for output in further_outputs(rules)[OUTPUTS_PER[expectation.subject]]}

    def read(cell: Cell) -> Cell:
        if cell.name in known:
            return cell
        if (output := outputs.get(cell.name)) is None:
            message = f"{rules.text.name} has no column {cell.name!r} among its {expectation.subject}"
            raise NotationError(message, suggest(cell.name, [*known, *outputs]))
        if not output.in_results:
            hint = "Expect an output that uses it, or take `in_results: false` from its declaration."
            raise NotationError(f"{cell.name} is only a step in the working, and has no column", hint)
        if cell.value is not None and output.type == "number":
            return Cell(cell.name, cell.name, read_number(cell.value), adds_up=output.adds_up)
        if not isinstance(cell.value, (bool if output.type == "flag" else str) | None):
            raise NotationError(f"{cell.name} is of type {output.type}, and {cell.value!r} is not", "Correct it.")
        return Cell(cell.name, cell.name, cell.value, adds_up=output.adds_up)

    claims = []
    for claim in expectation.items:
        with reader.at(claim.line):
            claims.append(evolve(claim, rows=tuple(tuple(map(read, cells)) for cells in claim.rows)))
    return evolve(expectation, items=tuple(claims))


def times_named(expectations: Iterable[Expectation | None], first: float) -> Iterator[float]:
    """The times that the window must hold. Before `first` only a period counts, since the rest may be history."""
    for expectation in filter(None, expectations):
        for item in expectation.items:
            if isinstance(item, Claim | ProfileCorner) and (
                item.time >= first or _KEYS.get(expectation.subject) is _PERIOD
            ):
                yield item.time
            if isinstance(item, Claim) and item.period is not None:
                yield item.period
