"""The file formats of result tables. A table grows a day at a time in a draft, which can be cut back and resumed."""

from collections.abc import Iterator, Mapping, Sequence
from datetime import datetime
from pathlib import Path
from typing import Any, Final, Protocol

from attrs import AttrsInstance, frozen

from semrules._errors import Fault, InputError, suggest
from semrules._extras import need
from semrules._run.output.schema import Schema, schema_of, typed_as, values_by_column
from semrules._run.output.table import header_line, lines_of

_ROWS_IN_GROUP: Final = 100_000


class TableFile(Protocol):
    """One table in one format. Workers are sent it, to turn rows into bytes."""

    @property
    def name(self) -> str: ...

    @property
    def draft_name(self) -> str: ...

    def opening(self) -> bytes:
        """What a draft starts with."""

    def encoded(self, rows: Sequence[Any]) -> bytes:
        """What these rows add to a draft."""

    def finish(self, folder: Path) -> None:
        """Make the file from its draft."""


@frozen
class _Csv:
    table: str
    record: type[AttrsInstance]
    further: Schema

    @property
    def name(self) -> str:
        return f"{self.table}.csv"

    @property
    def draft_name(self) -> str:
        return self.name

    def opening(self) -> bytes:
        return header_line(self.record, self.further).encode()

    def encoded(self, rows: Sequence[Any]) -> bytes:
        return lines_of(self.record, rows, self.further).encode()

    def finish(self, folder: Path) -> None:
        """The draft is the file."""


@frozen
class _Parquet:
    """Nothing can be added to a Parquet file, so its draft is an Arrow stream: a schema, and then batches of rows."""

    table: str
    record: type[AttrsInstance]
    further: Schema

    @property
    def name(self) -> str:
        return f"{self.table}.parquet"

    @property
    def draft_name(self) -> str:
        return f"{self.table}.arrows"

    @property
    def _schema(self) -> Schema:
        return {**schema_of(self.record), **self.further}

    def _arrow_schema(self) -> Any:
        import pyarrow as pa

        times = pa.timestamp("us", "UTC")
        types = {str: pa.string(), int: pa.int64(), float: pa.float64(), bool: pa.bool_(), datetime: times}
        return pa.schema(typed_as(self._schema, types))

    def opening(self) -> bytes:
        return bytes(self._arrow_schema().serialize())

    def encoded(self, rows: Sequence[Any]) -> bytes:
        import pyarrow as pa

        if not rows:
            return b""
        batch = pa.RecordBatch.from_pydict(values_by_column(self._schema, rows), schema=self._arrow_schema())
        return bytes(batch.serialize())

    def finish(self, folder: Path) -> None:
        import pyarrow as pa
        import pyarrow.parquet as pq

        with (
            (folder / self.draft_name).open("rb") as draft,
            (folder / self.name).open("wb") as file,
            pq.ParquetWriter(file, self._arrow_schema()) as writer,
        ):
            for batches in _row_groups(pa.ipc.open_stream(draft)):
                writer.write_table(pa.Table.from_batches(batches).combine_chunks())


def _row_groups(batches: Iterator[Any]) -> Iterator[list[Any]]:
    """A batch is one unit's day, which is far too small for Parquet to pack well."""
    group, rows = [], 0
    for batch in batches:
        group.append(batch)
        rows += batch.num_rows
        if rows >= _ROWS_IN_GROUP:
            yield group
            group, rows = [], 0
    if group:
        yield group


FILE_FORMATS: Final[Mapping[str, type[_Csv | _Parquet]]] = {"csv": _Csv, "parquet": _Parquet}


def check_file_format(name: str) -> None:
    if name not in FILE_FORMATS:
        raise InputError([Fault(message=f"there is no file format {name!r}", hint=suggest(name, FILE_FORMATS))])
    if name == "parquet":
        need("pyarrow", "parquet", "Parquet")


def is_named_like_a_table(folder: Path) -> bool:
    """Whether a folder that is still to be made was probably meant to be one file."""
    return folder.suffix.lower() in (".xlsx", ".csv", ".parquet") and not folder.is_dir()


def folder_name_warnings(folder: Path) -> list[str]:
    warning = f"{folder} is named like a file, but will be a folder, since there is a file for each table."
    return [warning] if is_named_like_a_table(folder) else []
