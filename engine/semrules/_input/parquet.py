"""A Parquet file as a sheet. A row's line is its number, from 1."""

import io
from collections.abc import Iterator
from contextlib import contextmanager
from functools import partial
from typing import Any, Final

from attrs import evolve

from semrules._errors import InputError
from semrules._extras import need
from semrules._input import limits
from semrules._input.sheet import RowBatch, Sheet
from semrules._input.typed_cells import HEADER_ROW, batches_of, cell_of, shortest

_UNNAMED_INDEX: Final = "__index_level_"  # how pandas stores its row labels
_ROWS_AT_ONCE: Final = 10_000


def parquet_sheets(file: str, content: bytes) -> list[Sheet]:
    """Raises InputError, and so may the sheet's `batches`."""
    try:
        need("pyarrow", "parquet", "Parquet")
    except InputError as error:
        raise InputError(evolve(fault, file=file) for fault in error.faults) from None
    import pyarrow.parquet as pq

    with _guarded(file):
        table = pq.ParquetFile(io.BytesIO(content))
        names, facts = table.schema_arrow.names, table.metadata
        unpacked = sum(facts.row_group(index).total_byte_size for index in range(facts.num_row_groups))
    limits.check_parquet(file, facts.num_rows * len(names), unpacked)
    kept = [index for index, name in enumerate(names) if not name.startswith(_UNNAMED_INDEX)]
    header = tuple(names[index] for index in kept)
    return [Sheet(file=file, header=header, header_line=HEADER_ROW, batches=partial(_batches, file, table, kept))]


@contextmanager
def _guarded(file: str) -> Iterator[None]:
    import pyarrow as pa

    try:
        yield
    except (pa.ArrowException, OSError, ValueError, OverflowError) as error:
        message = f"The file is damaged, or is not Parquet ({error})"
        raise limits.refusal(file, None, message, "Export it again.") from error


def _batches(file: str, table: Any, kept: list[int]) -> Iterator[RowBatch]:
    first_row = 1
    with _guarded(file):
        for batch in table.iter_batches(_ROWS_AT_ONCE, use_threads=False):
            yield from batches_of([_cells(batch.column(index)) for index in kept], first_row)
            first_row += batch.num_rows


def _cells(column: Any) -> list[str]:
    import pyarrow as pa

    if pa.types.is_timestamp(column.type):  # Python's times have no nanoseconds
        column = column.cast(pa.timestamp("us", column.type.tz), safe=False)
    values = column.to_pylist()
    return list(map(cell_of, shortest(values) if pa.types.is_float32(column.type) else values))
