"""The forms in which a value of a rule file is written in a cell, and read back."""

import csv
import json
import re
from collections.abc import Callable, Iterable, Mapping
from typing import Any

from attrs import frozen

from semrules._formatting import printable
from semrules._rules.rows import listed
from semrules._rules.yaml_text import plain_scalar

NOT_GIVEN = "not given"

_CURLY_QUOTES = re.compile("[\u2018\u2019\u201c\u201d\u201e]")
_NAMED = re.compile(r"([\w.]+) ?[=:](?!=) ?(.+)")
_OUTCOME = re.compile(r"(.+? is (?:true|false)): (.+)")


class CellError(Exception):
    """What is wrong with a cell's text, before it is given a sheet and cell."""

    def __init__(self, message: str, hint: str) -> None:
        super().__init__(message, hint)
        self.message, self.hint = message, hint


@frozen
class Form:
    """How one sort of value is written in a cell. Where a number or a flag could be meant, Excel's own will do."""

    says: str
    write: Callable[[Any], str]
    read: Callable[[str], Any]
    takes_numbers: bool = False
    takes_flags: bool = False


def one_line(text: str) -> str:
    return " ".join(text.split())


def tidied(text: str) -> str:
    """The text without empty lines, and with single spaces between words. Only these make two cells differ."""
    return "\n".join(filter(None, map(one_line, text.splitlines())))


def _write_text(value: Any) -> str:
    if isinstance(value, list):
        return f"[{', '.join(map(_write_text, value))}]"
    return printable(one_line(value)) if isinstance(value, str) else json.dumps(value)


def _straight(text: str) -> str:
    if _CURLY_QUOTES.search(text):
        raise CellError("the cell has curly quotes", "Type straight ones, as in 'SYNC'.")
    return one_line(text)


def _read_scalar(text: str) -> Any:
    return plain_scalar(_straight(text))


def _write_expression(value: Any) -> str:
    # Excel takes a quote at the very start of a cell as a sign that text follows, and drops it.
    text = _write_text(value)
    return f" {text}" if text.startswith("'") else text


def _read_expression(text: str) -> Any:
    if re.match(r"[\w -]+'(?!\w)", text) and text.count("'") % 2 and '"' not in text:
        hint = "Excel drops a quote at the start of a cell, so type a space before it."
        raise CellError(f"{text!r} lacks an opening quote", hint)
    return _read_scalar(text)


def _write_value(value: Any) -> str:
    if value is None:
        return NOT_GIVEN
    text = _write_text(value)
    return f'"{text}"' if isinstance(value, str) and _read_value(text) != text else text


def _read_value(text: str) -> Any:
    if len(text) > 1 and text[0] == text[-1] == '"':
        return text[1:-1]
    return None if text.lower() == NOT_GIVEN else plain_scalar(one_line(text))


def _write_item(item: Any) -> str:
    text = _write_pairs(item, ": ", " ") if isinstance(item, Mapping) else _write_text(item)
    return '"' + text.replace('"', '""') + '"' if "," in text or '"' in text else text


def _write_list(value: Any) -> str:
    return ", ".join(map(_write_item, listed(value)))


def _read_list(text: str) -> list[str]:
    """Commas or line breaks part the items. Brackets and quotes, as an expression would have, are allowed."""
    text = _straight(text.replace("\n", ","))
    inner = text[1:-1] if text.startswith("[") and text.endswith("]") else text
    items = (item.strip() for row in csv.reader([inner], skipinitialspace=True) for item in row)
    return [item.strip("'") for item in items if item]


def _one_or_all(items: list[Any]) -> Any:
    return items[0] if len(items) == 1 else items


def _read_words(text: str) -> Any:
    return _one_or_all(_read_list(text))


def _read_numbers(text: str) -> Any:
    return _one_or_all([plain_scalar(item) for item in _read_list(text)])


def _read_choices(text: str) -> list[Any]:
    return [_read_pairs([item.strip("{ }")]) if _NAMED.search(item) else item for item in _read_list(text)]


def _write_pairs(values: Mapping[str, Any], sign: str, joint: str) -> str:
    return joint.join(f"{name}{sign}{_write_text(value)}" for name, value in values.items())


def _read_pairs(parts: Iterable[str]) -> dict[str, Any]:
    pairs = {}
    for part in parts:
        if not (named := _NAMED.fullmatch(part.strip())):
            raise CellError(f"{part!r} does not give a name and a value", "Write NAME = VALUE.")
        if named[1] in pairs:
            raise CellError(f"{named[1]!r} is given twice", "Keep one.")
        pairs[named[1]] = _read_scalar(named[2])
    return pairs


def _write_assignments(values: Mapping[str, Any]) -> str:
    return _write_pairs(values, " = ", "\n")


def _read_assignments(text: str) -> dict[str, Any]:
    return _read_pairs(text.splitlines())


def _write_records(records: list[Mapping[str, Any]]) -> str:
    return "\n".join(_write_pairs(record, " = ", "; ") for record in records)


def _read_records(text: str) -> list[dict[str, Any]]:
    return [_read_pairs(line.split(";")) for line in text.splitlines()]


def _write_reasons(value: Any) -> str:
    return _write_pairs(value, ": ", "\n") if isinstance(value, Mapping) else _write_text(value)


def _read_reasons(text: str) -> Any:
    outcomes = [found for line in text.splitlines() if (found := _OUTCOME.fullmatch(line))]
    return {found[1]: found[2] for found in outcomes} if len(outcomes) == len(text.splitlines()) else one_line(text)


PROSE = Form("text", _write_text, one_line)
WORD = Form("a word", _write_text, _straight)
WORDS = Form("a word, or several with commas between them", _write_list, _read_words)
LIST = Form("a list, with commas between its items", _write_list, _read_list)
CHOICES = Form("a list of choices, with commas between them", _write_list, _read_choices)
NUMBERS = Form("a number, or several with commas between them", _write_list, _read_numbers, takes_numbers=True)
SWITCH = Form("true or false", _write_text, _read_scalar, takes_flags=True)
EXPRESSION = Form("an expression", _write_expression, _read_expression, takes_numbers=True, takes_flags=True)
VALUE = Form(
    f"a number, true, false, text or {NOT_GIVEN}", _write_value, _read_value, takes_numbers=True, takes_flags=True
)
ASSIGNMENTS = Form("a line for each value, as NAME = EXPRESSION", _write_assignments, _read_assignments)
RECORDS = Form("a line for each item, as KEY = VALUE; KEY = VALUE", _write_records, _read_records)
REASONS = Form("a reason, or a line for each outcome, as CONDITION is false: REASON", _write_reasons, _read_reasons)
