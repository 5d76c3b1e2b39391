"""Find tables by our name for them, their file's, or the Code's."""

import re
from pathlib import PurePath

from semrules._errors import Fault, InputError, suggest
from semrules._rules.text import RuleText, TableText

PARAMETERS = "parameters"

_NUMBERED = re.compile(r"(table|paragraph|para|)[\s._-]*(\d{1,6})(?:\(\w+\))*")
_SECTION = re.compile(r"(?:section|paragraph|)[\s_-]*([a-z])\.?(\d+(?:\.\d+)*)(?:\(\w+\))*")
_CITED = re.compile(r"(table|paragraph)s? ((?:\d+(?:\(\w+\))*(?:, | and | to )?)+)")


def in_code_order(text: RuleText) -> list[TableText]:
    """The Code's tables by number, then its paragraphs, then the rest."""

    def key(table: TableText) -> tuple[bool, bool, list[str]]:
        name = table.file_name
        parts = [part.zfill(9) if part.isdigit() else part for part in re.split(r"(\d+)", name)]
        return not name.startswith("table"), not name.startswith("paragraph"), parts

    return sorted(text.tables.values(), key=key)


def find_tables(text: RuleText, wanted: str) -> list[TableText]:
    """One of the Code's tables or paragraphs may be several of ours. Rows' citations count if no heading has it."""
    tables, name = in_code_order(text), PurePath(wanted.strip()).name.lower()
    found = [table for table in tables if table.name.lower() == name]
    found = found or [table for table in tables if name in _file_names(table)]
    if not found and (numbered := _NUMBERED.fullmatch(name)):
        word, number = "paragraph" if numbered[1].startswith("para") else "table", int(numbered[2])
        filed = [table for table in tables if re.match(rf"{word}-{number}\D", table.file_name.lower())]
        citing = [table for table in tables if table in filed or _cites(table.cites, word, number)]
        found = filed if filed and word == "table" else citing
        found = found or [table for table in tables if _cites(_cited_by_rows(table), word, number)]
    if not found and (section := _SECTION.fullmatch(name)):
        cited = re.compile(rf"\b{section[1]}\.{re.escape(section[2])}(?!\d)", re.IGNORECASE)
        found = [table for table in tables if cited.search(table.cites)]
        found = found or [table for table in tables if cited.search(_cited_by_rows(table))]
        parameters = [key for key, entry in text.parameters.items() if cited.search(entry.data.get("cites", ""))]
        if parameters and not found:
            message = f"in {text.name}, {wanted!r} is cited only by parameters: {', '.join(parameters)}"
            raise InputError([Fault(message=message, hint=f"Ask for `{PARAMETERS}` to see them.")])
    if not found:
        near = suggest(wanted, [*text.tables, PARAMETERS])
        hint = near if near.endswith("?") else "Leave the table out to list them."
        raise InputError([Fault(message=f"{text.name} has no table {wanted!r}", hint=hint)])
    return found


def _file_names(table: TableText) -> set[str]:
    paths = [PurePath(file) for file in (table.file_name, *(row.file for row in table.rows))]
    return {name.lower() for path in paths for name in (path.name, path.stem)}


def _cited_by_rows(table: TableText) -> str:
    return "; ".join(row.data.get("cites", "") for row in table.rows)


def _cites(citation: str, word: str, number: int) -> bool:
    spans = [
        (int(low), int(high or low))
        for cited, numbers in _CITED.findall(citation.lower())
        for low, high in re.findall(r"(\d{1,6})(?: to (\d{1,6}))?", re.sub(r"\(\w+\)", "", numbers))
        if cited == word
    ]
    return any(low <= number <= high for low, high in spans)
