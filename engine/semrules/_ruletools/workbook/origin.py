"""The workbook's record of itself: its format, the rule set that it came from, and the sheets as they were written."""

import hashlib
import json
from collections.abc import Iterable, Iterator, Mapping, Sequence
from pathlib import Path

from attrs import frozen

from semrules._errors import Fault, InputError
from semrules._rules.layers import read_layer
from semrules._rules.text import RuleText
from semrules._ruletools.workbook.forms import tidied
from semrules._ruletools.workbook.sheets import ORIGIN, declared, heading_of

FORMAT = 1

_FORMAT, _RULE_SET, _TABLE, _HEADINGS, _GUIDE = "semrules workbook format", "rule set", "table", "headings", "guide"
_EXPORT = "Start from one that `semrules rules export RULES FILE.xlsx` wrote."


@frozen
class Origin:
    """What an import needs to know of the export, to tell the analyst's edits from other differences."""

    rule_sets: Sequence[tuple[str, str]]  # the name and fingerprint of the one exported, then of those it extends
    table_titles: Mapping[str, str]  # of each table's sheet
    headings: Mapping[str, Sequence[str]]  # of each sheet that can be edited
    guides: Mapping[str, str]  # the fingerprint of each sheet that is only to be read

    def rows(self) -> list[list[str]]:
        return [
            [_FORMAT, "", str(FORMAT)],
            *([_RULE_SET, name, fingerprint] for name, fingerprint in self.rule_sets),
            *([_TABLE, name, title] for name, title in self.table_titles.items()),
            *([_HEADINGS, title, " ".join(headings)] for title, headings in self.headings.items()),
            *([_GUIDE, title, fingerprint] for title, fingerprint in self.guides.items()),
        ]


def read_origin(file: str, rows: Iterable[Mapping[int, str]]) -> Origin:
    """`rows` are the texts of the sheet, by column. Raises InputError."""
    found: dict[str, list[tuple[str, str]]] = {word: [] for word in (_FORMAT, _RULE_SET, _TABLE, _HEADINGS, _GUIDE)}
    for row in rows:
        found.setdefault(row.get(1, ""), []).append((row.get(2, ""), row.get(3, "")))
    version = found[_FORMAT][0][1] if found[_FORMAT] else ""
    if version.isdecimal() and version != str(FORMAT):
        message = f"this workbook is in format {version}, and this release reads up to {FORMAT}"
        raise InputError([Fault(file=file, message=message, hint="Upgrade semrules.")])
    if not (version.isdecimal() and found[_RULE_SET] and found[_TABLE] and found[_HEADINGS]):
        message = f"this is no workbook of rules, or its hidden sheet {ORIGIN!r} has been deleted or changed"
        raise InputError([Fault(file=file, message=message, hint=_EXPORT)])
    headings = {title: words.split() for title, words in found[_HEADINGS]}
    return Origin(found[_RULE_SET], dict(found[_TABLE]), headings, dict(found[_GUIDE]))


def lineage_of(text: RuleText) -> Iterator[tuple[str, str]]:
    """The name and fingerprint of a rule set, and of each that it extends."""
    yield text.name, rules_fingerprint(text)
    if len(text.lineage) > 1:
        yield from lineage_of(read_layer(Path(text.file).parent, []).base)


def rules_fingerprint(text: RuleText) -> str:
    """Unlike a rule set's hash, it covers all that a workbook shows: titles, descriptions and the order of actions."""
    groups = {group: {name: one.data for name, one in entries.items()} for group, entries in declared(text).items()}
    if not text.totals:  # so that it is the same as in a workbook from before there were any
        del groups["totals"]
    tables = {
        name: [heading_of(table), [[row.data, list(row.data.get("then", ()))] for row in table.rows]]
        for name, table in text.tables.items()
    }
    return _fingerprint([groups, tables])


def guide_fingerprint(rows: Iterable[Iterable[str]]) -> str:
    return _fingerprint([tidied(cell) for row in rows for cell in row if tidied(cell)])


def _fingerprint(content: object) -> str:
    return hashlib.sha256(json.dumps(content, sort_keys=True).encode()).hexdigest()
