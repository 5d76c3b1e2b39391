"""The places in Appendix O that a rule can cite."""

from collections.abc import Iterator, Mapping
from typing import Any

from attrs import frozen

from semrules._errors import Fault, RulesError
from semrules._rules.yaml_text import read_yaml
from semrules._shipped import rules_folder


@frozen(kw_only=True)
class OutlinePlace:
    """A paragraph, or a table's row or footnote."""

    section: str
    table: int | None
    key: str  # "37(a)", "row 3" or "footnote 1"
    label: str
    names: tuple[str, ...]
    parts: str
    note: str

    @property
    def id(self) -> str:
        return f"paragraph {self.key}" if self.table is None else f"Table {self.table}, {self.key}"


def read_outline() -> tuple[OutlinePlace, ...]:
    faults: list[Fault] = []
    document = read_yaml(rules_folder() / "appendix-o-outline.yaml", faults)
    if document is None or faults:
        raise RulesError(faults)
    return tuple(place for section in document["sections"] for place in _places(section))


def _places(section: Mapping[str, Any]) -> Iterator[OutlinePlace]:
    entries = dict(section.get("paragraphs", {}))
    for noun in ("row", "footnote"):
        entries |= {f"{noun} {number}": entry for number, entry in enumerate(section.get(f"{noun}s", ()), 1)}
    for key, entry in entries.items():
        yield OutlinePlace(
            section=section["title"],
            table=section.get("table"),
            key=key,
            label=entry["label"],
            names=(entry["label"], *entry.get("names", ())),
            parts=entry.get("parts", ""),
            note=entry.get("note", ""),
        )
