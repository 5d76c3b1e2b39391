"""A pandas or Polars data frame as bytes that stand for a file, and those bytes as a sheet.

A sheet is read again once the rules say which of its further columns are inputs, so a frame's cells must be kept. As
bytes they cannot change in the meantime, and they have a hash.
"""

import json
from functools import partial
from typing import Any, Final

from semrules._errors import InputError
from semrules._extras import need
from semrules._input.limits import refusal
from semrules._input.sheet import Exact, Refused, Sheet
from semrules._input.typed_cells import HEADER_ROW, batches_of, cell_of, refused, shortest

NO_COLUMNS: Final = b"[]"


def frame_content(name: str, given: object) -> bytes:
    """Raises InputError if it is not a frame."""
    frame = _narwhals_frame(name, given)
    columns = [[str(heading), _stored_cells(frame.get_column(heading))] for heading in frame.columns]
    return json.dumps(columns).encode()


def frame_sheets(name: str, content: bytes) -> list[Sheet]:
    columns = json.loads(content)
    header = tuple(heading for heading, _ in columns)
    cells = [list(map(_restored, stored)) for _, stored in columns]
    return [Sheet(file=name, header=header, header_line=HEADER_ROW, batches=partial(batches_of, cells))]


def _narwhals_frame(name: str, given: Any) -> Any:
    need("narwhals", "pandas", "Reading a data frame")
    import narwhals as nw

    try:
        if nw.dependencies.is_pandas_like_dataframe(given) and any(given.index.names):
            given = given.reset_index([level for level in given.index.names if level and level not in given.columns])
        frame = nw.from_native(given)
    except TypeError:
        raise _not_a_frame(name, given) from None
    except nw.exceptions.DuplicateError:
        raise refusal(name, HEADER_ROW, "Two columns have the same name", "Remove or rename one of them.") from None
    return frame.collect() if isinstance(frame, nw.LazyFrame) else frame


def _not_a_frame(name: str, given: object) -> InputError:
    hint = "Give a pandas or Polars data frame. For records, use Data itself."
    return refusal(name, None, f"This is of type {type(given).__name__}", hint)


def _stored_cells(column: Any) -> list[object]:
    import narwhals as nw

    values = column.to_list()
    return list(map(_stored, shortest(values) if column.dtype == nw.Float32 else values))


def _stored(value: object) -> object:
    cell = cell_of(value)
    if isinstance(cell, Refused):
        return {"shown": cell, "type": type(value).__name__}
    return {"number": cell} if isinstance(cell, Exact) else cell


def _restored(stored: str | dict[str, str]) -> str:
    if isinstance(stored, str):
        return stored
    return Exact(stored["number"]) if "number" in stored else refused(stored["shown"], stored["type"])
