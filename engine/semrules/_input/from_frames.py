"""Data frames as one Data, each read as a file would be."""

from collections.abc import Mapping
from typing import Final

from semrules._errors import Fault, InputError
from semrules._input.columns import TABLES
from semrules._input.files import parse_file
from semrules._input.folder import fields_of, with_faults
from semrules._input.frames import NO_COLUMNS, frame_content
from semrules._input.parsed import Parsed
from semrules._input.times import time_style
from semrules._records import Data, TimeStyle

_BUILT_IN: Final = {table.name: table for table in TABLES}


def data_from_frames(
    frames: Mapping[str, object], timezone: str | None, date_order: str | None, *, defer_faults: bool
) -> Data:
    style = time_style(timezone, date_order)
    parts = [_parsed(name, frame, style) for name, frame in frames.items() if frame is not None]
    fields, faults = fields_of("the frames", parts, needed=())
    return with_faults(Data(**fields, read_with=(timezone, date_order)), faults, defer=defer_faults)


def _parsed(name: str, frame: object, style: TimeStyle) -> Parsed:
    if not name.isidentifier():
        return Parsed(name=name, faults=(Fault(file=name, message="This cannot name a frame", hint="Use one word."),))
    try:
        content = frame_content(name, frame)
    except InputError as error:
        return Parsed(name=name, faults=error.faults)
    if content == NO_COLUMNS:  # as a frame has that was made from no rows
        return Parsed(name=name)
    parsed = parse_file(name, content, style)
    if name in _BUILT_IN and name not in parsed.tables and not parsed.faults:
        hint = f"It needs the columns {', '.join(_BUILT_IN[name].required)}."
        return Parsed(name=name, faults=(Fault(file=name, message=f"This is not the {name} table", hint=hint),))
    return parsed
