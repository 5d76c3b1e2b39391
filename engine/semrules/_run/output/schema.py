"""The columns of each result table, and their types, which never depend on the values."""

from collections.abc import Mapping, Sequence
from functools import cache
from types import NoneType, UnionType
from typing import Any, Final, get_args, get_type_hints

from attrs import AttrsInstance, fields

WORDS: Final = tuple[str, ...]

Schema = Mapping[str, Any]  # each column's type: str, int, float, bool, datetime or WORDS


def _without_none(annotation: object) -> object:
    if isinstance(annotation, UnionType):
        (annotation,) = set(get_args(annotation)) - {NoneType}
    return annotation


@cache
def schema_of(record: type[AttrsInstance]) -> Schema:
    annotations = get_type_hints(record)
    return {field.name: _without_none(annotations[field.name]) for field in fields(record)}


def values_by_column(schema: Schema, rows: Sequence[object]) -> dict[str, list[Any]]:
    """For a frame or a Parquet file. Words are joined by spaces, and what CSV leaves empty is None."""
    columns = {}
    for name, kind in schema.items():
        values: list[Any] = [getattr(row, name, None) for row in rows]  # a rule set may not declare every column
        if kind == WORDS:
            values = [" ".join(words) for words in values]
        if kind in (str, WORDS):
            values = [text or None for text in values]
        columns[name] = values
    return columns


def typed_as(schema: Schema, types: Mapping[Any, Any]) -> dict[str, Any]:
    """Each column's type as another library names it."""
    return {name: types[str if kind == WORDS else kind] for name, kind in schema.items()}
