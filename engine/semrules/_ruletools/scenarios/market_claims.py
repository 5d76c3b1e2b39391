"""What a schedule scenario expects, as records."""

from collections.abc import Iterator

from semrules._errors import suggest
from semrules._rules.yaml_text import LinedDict
from semrules._ruletools.scenarios.notation import NotationError, NotationReader
from semrules._ruletools.scenarios.records import Figure
from semrules._ruletools.scenarios.schema import FIGURES
from semrules._ruletools.scenarios.steps import read_steps


def read_figures(reader: NotationReader, subject: str, given: LinedDict) -> Iterator[Figure]:
    of_system, of_one = FIGURES[subject]
    for label, value in given.items():
        with reader.at(line := given.lines[label]):
            name, _, column = str(label).rpartition(" ")
            if column not in (known := of_one if name else of_system):
                hint = f"Write NAME {column}." if column in of_one else suggest(column, known or of_one or of_system)
                raise NotationError(f"{label!r} is not among a schedule's {subject}", hint)
            yield Figure(name.strip(), column, line, read_steps(reader, value, line))
