"""Read a `cites` as places in the outline."""

import re
from collections.abc import Iterator, Sequence

from attrs import frozen

from semrules._ruletools.traceability.outline import OutlinePlace

_ITEM = r"(?:\d{1,3}(?!\d)(?:\([a-z]+\))*|(?:\([a-z]+\))+)"
_LIST = rf"{_ITEM}(?:(?:,? and |, | to ){_ITEM})*"
_MENTION = re.compile(rf"\b(paragraph|table)s? ({_LIST})", re.IGNORECASE)
_ROWS = re.compile(rf"(row|footnote)s? ({_LIST})", re.IGNORECASE)
_ELSEWHERE = re.compile(r"Appendix (?!O\b)[A-Z]\b|Mod_")


@frozen
class Cited:
    """What a citation names: places, and what reads as Appendix O's but is not in the outline."""

    places: tuple[OutlinePlace, ...]
    unknown: tuple[str, ...]


def is_elsewhere(cites: str) -> bool:
    """It starts by naming another document, whose tables and paragraphs have numbers of their own."""
    return _ELSEWHERE.match(cites.strip()) is not None


def cited(cites: str, outline: Sequence[OutlinePlace]) -> Cited:
    places, unknown = list[OutlinePlace](), list[str]()
    for noun, number, rest in _mentions(cites):
        if noun == "paragraph":
            wanted = {f"paragraph {number}": _paragraph(number, outline)}
        elif not (rows := [place for place in outline if str(place.table) == number]):
            wanted = {f"Table {number}": []}
        elif not rest:  # a whole table is no one place
            continue
        else:
            wanted = {f"Table {number}, {name}": found for name, found in _rows(rest, rows)}
        places += (place for found in wanted.values() for place in found)
        unknown += (name for name, found in wanted.items() if not found)
    return Cited(tuple(dict.fromkeys(places)), tuple(unknown))


def _mentions(cites: str) -> Iterator[tuple[str, str, str]]:
    """Each paragraph or table, with the words after its comma."""
    for clause in " ".join(cites.split()).split(";"):
        found = [] if is_elsewhere(clause) else list(_MENTION.finditer(clause))
        for index, match in enumerate(found, 1):
            after = clause[match.end() : found[index].start() if index < len(found) else None]
            rest = re.sub(r"(,| and|\.)$", "", after.rstrip()).removeprefix(",").strip() if after[:1] == "," else ""
            yield from ((match[1].lower(), number, rest) for number in _numbers(match[2]))


def _numbers(listing: str) -> Iterator[str]:
    """`9(f) and (g)` is 9(f) and 9(g), and `27 to 30` is four paragraphs."""
    last = ""
    for joint, item in re.findall(rf"( to )?({_ITEM})", listing):
        item = last.partition("(")[0] + item if item.startswith("(") else item
        if joint and last.isdigit() and item.isdigit():
            yield from map(str, range(int(last) + 1, int(item)))
        elif joint and (ends := re.fullmatch(r"(\d+)\((\w)\)\1\((\w)\)", last + item)):
            yield from (f"{ends[1]}({chr(letter)})" for letter in range(ord(ends[2]) + 1, ord(ends[3])))
        yield (last := item)


def _paragraph(number: str, outline: Sequence[OutlinePlace]) -> list[OutlinePlace]:
    whole, letter, *_ = (*re.findall(r"\w+", number), "")
    paragraphs = {place.key: place for place in outline if place.table is None}
    if own := paragraphs.get(f"{whole}({letter})" if letter else whole):
        return [own]
    # After (z), the Code goes on with (aa).
    parent = paragraphs.get(whole)
    return [parent] if parent and letter[0] in parent.parts and (len(letter) == 1 or "z" in parent.parts) else []


def _rows(words: str, rows: Sequence[OutlinePlace]) -> Iterator[tuple[str, list[OutlinePlace]]]:
    if match := _ROWS.match(words):
        for key in (f"{match[1].lower()} {number}" for number in _numbers(match[2])):
            yield key, [row for row in rows if row.key == key]
    else:
        said = f"{words},".casefold()
        yield words, [row for row in rows if any(said.startswith(f"{name},".casefold()) for name in row.names)]
