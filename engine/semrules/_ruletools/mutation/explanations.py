"""The file that says why a mutant survives."""

from collections.abc import Iterator, Mapping, Sequence
from pathlib import Path

from semrules._errors import Fault, InputError
from semrules._rules.format_1.words import FACTS, respelt, respelt_key
from semrules._rules.rows import listed
from semrules._rules.schema_faults import read_checked
from semrules._rules.yaml_text import line_of
from semrules._ruletools.mutation.mutants import as_text
from semrules._ruletools.mutation.records import RESTORE, Mutant, MutantResult, StaleExplanation, SurvivorExplanation
from semrules._ruletools.scenarios.loading import shipped_folder

FORMAT = 1
FILE_NAME = "survivors.yaml"

_TEXT = {"type": "string", "pattern": r"\S"}
_ENTRY = {
    "type": "object",
    "properties": {
        "mutants": {"type": "array", "items": _TEXT, "minItems": 1},
        "about": {"type": ["string", "array"], "items": _TEXT, "minItems": 1},
        "reason": _TEXT,
    },
    "required": ["mutants", "reason"],
    "additionalProperties": False,
}
_SCHEMA = {
    "type": "object",
    "properties": {
        "format": {"type": "integer", "minimum": 1},
        "survivors": {"type": "object", "additionalProperties": {"type": "array", "items": _ENTRY}},
    },
    "required": ["survivors"],
    "additionalProperties": False,
}
_WHY_STALE = {
    "killed": "is now killed",
    "invalid": "does not load",
    "same": "is proved the same as the original",
    "unreachable": "is of a row marked unreachable",
}


def files_beside(paths: Sequence[Path]) -> list[Path]:
    """Those in the folders of scenarios, or beside the files of them."""
    folders = [path if path.is_dir() else path.parent for path in paths or [shipped_folder()]]
    return list({folder.resolve(): folder / FILE_NAME for folder in folders if (folder / FILE_NAME).exists()}.values())


def read_explanations(files: Sequence[Path], lineage: Sequence[str]) -> list[SurvivorExplanation]:
    """Those for a rule set and the ones that it extends, nearest first. Raises InputError."""
    faults: list[Fault] = []
    found = [pair for path in files for pair in _read(path, lineage, faults)]
    first: dict[tuple[int, str], SurvivorExplanation] = {}
    for distance, one in sorted(found, key=lambda pair: pair[0]):
        if (other := first.setdefault((distance, one.mutant), one)) is not one:
            message = f"{one.mutant} is explained twice, first at {other.file}:{other.line}"
            faults.append(Fault(file=one.file, line=one.line, message=message, hint="Keep one."))
    if faults:
        raise InputError(faults)
    return list(first.values())


def _read(path: Path, lineage: Sequence[str], faults: list[Fault]) -> Iterator[tuple[int, SurvivorExplanation]]:
    document, file = read_checked(path, _SCHEMA, FORMAT, faults), str(path)
    if document is None:
        return
    for distance, name in enumerate(lineage):
        for entry in document["survivors"].get(name, ()):
            about = tuple(map(as_text, listed(entry.get("about", []))))
            for index, mutant in enumerate(entry["mutants"]):
                reason, line = " ".join(entry["reason"].split()), line_of(entry, "mutants", index)
                yield distance, SurvivorExplanation(_in_present_words(mutant), reason, about, file, line, distance > 0)


def _in_present_words(mutant: str) -> str:
    """A mutant's id quotes keys and facts, which rule sets in format 1 knew by other names."""
    match mutant.split(":", 3):
        case [rule, key, operator, *about] if key != "swap":
            return ":".join([rule, respelt_key(key), operator, *(respelt(text, FACTS) for text in about)])
    return mutant


def reasons(explanations: Sequence[SurvivorExplanation], mutants: Mapping[str, Mutant]) -> dict[str, str]:
    """By mutant id, the nearest explanation that has not lapsed."""
    return {
        one.mutant: one.reason
        for one in reversed(explanations)
        if one.mutant in mutants and not _has_lapsed(one, mutants[one.mutant])
    }


def _has_lapsed(explanation: SurvivorExplanation, mutant: Mutant) -> bool:
    if not explanation.about:
        return False
    about, now = ({text.replace(" ", "") for text in texts} for texts in (explanation.about, mutant.expressions))
    return not now or not now <= about


def stale(
    explanations: Sequence[SurvivorExplanation], verdicts: Sequence[MutantResult], mutants: Mapping[str, Mutant]
) -> Iterator[StaleExplanation]:
    """`mutants` has all that are explained. What was written for another rule set may still be true of that one."""
    statuses = {verdict.mutant.id: verdict.status for verdict in verdicts}
    for one in explanations:
        if not one.inherited and (why := _why_stale(one, mutants.get(one.mutant), statuses.get(one.mutant, ""))):
            yield StaleExplanation(one, why)


def _why_stale(explanation: SurvivorExplanation, mutant: Mutant | None, status: str) -> str | None:
    if mutant is None:
        # Whether there is a row to restore depends on the rule set that this run is compared with.
        return None if explanation.mutant.endswith(f":{RESTORE}") else "does not exist"
    if status not in _WHY_STALE and _has_lapsed(explanation, mutant):
        return f"was explained for {_quoted(explanation.about)}, but now has {_quoted(mutant.expressions)}"
    return _WHY_STALE.get(status)


def _quoted(expressions: Sequence[str]) -> str:
    return " and ".join(f"`{text}`" for text in expressions) or "no condition"
