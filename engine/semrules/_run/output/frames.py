"""A result table as a pandas or Polars data frame."""

from collections.abc import Sequence
from datetime import datetime
from typing import Any, Final

from semrules._errors import Fault, InputError, suggest
from semrules._extras import need
from semrules._run.output.schema import Schema, typed_as, values_by_column


def _pandas_frame(schema: Schema, rows: Sequence[object]) -> Any:
    import pandas as pd

    types = {str: "string", int: "Int64", float: "float64", bool: "boolean", datetime: "datetime64[us, UTC]"}
    dtypes = typed_as(schema, types)
    columns = values_by_column(schema, rows)
    return pd.DataFrame({name: pd.Series(values, dtype=dtypes[name]) for name, values in columns.items()})


def _polars_frame(schema: Schema, rows: Sequence[object]) -> Any:
    import polars as pl

    types = {str: pl.String, int: pl.Int64, float: pl.Float64, bool: pl.Boolean, datetime: pl.Datetime("us", "UTC")}
    return pl.DataFrame(values_by_column(schema, rows), schema=typed_as(schema, types))


_BACKENDS: Final = {"pandas": _pandas_frame, "polars": _polars_frame}


def frame_of(schema: Schema, rows: Sequence[object], backend: str) -> Any:
    if backend not in _BACKENDS:
        raise InputError([Fault(message=f"there is no backend {backend!r}", hint=suggest(backend, _BACKENDS))])
    need(backend, backend, "A data frame")
    return _BACKENDS[backend](schema, rows)
