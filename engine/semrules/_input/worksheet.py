"""What openpyxl does not tell of a sheet that it streams: merged cells, hidden rows, and formulas with no result."""

from typing import IO, Final
from xml.sax import ContentHandler
from xml.sax.xmlreader import AttributesImpl

from defusedxml.expatreader import DefusedExpatParser
from openpyxl.utils.cell import coordinate_to_tuple

_TEXT_OF: Final = ("f", "v")  # a formula, and a value


class SheetDetails(ContentHandler):
    """A worksheet's hidden rows, merged cells and formulas with no result. Rows and columns count from 1.

    `placeholders` is whether the program that wrote the sheet works out nothing.
    """

    def __init__(self, source: IO[bytes], *, placeholders: bool) -> None:
        super().__init__()
        self.hidden: set[int] = set()
        self.uncalculated: dict[int, dict[int, str]] = {}  # row, then column: the formula
        self.merged: dict[int, list[tuple[int, int, int]]] = {}  # top row: (left, bottom, right)
        self._placeholders = placeholders
        self._row = self._column = 0
        self._type = self._reference = self._open = ""
        self._texts: dict[str, str] = {}
        parser = DefusedExpatParser(forbid_dtd=True)
        parser.setContentHandler(self)
        parser.parse(source)

    def startElement(self, name: str, attrs: AttributesImpl) -> None:
        self._open = tag = name.rpartition(":")[2]
        if tag == "c":
            # `_column` counts the cells since the last that gave its address.
            reference = attrs.get("r")
            self._reference, self._column = (reference, 0) if reference else (self._reference, self._column + 1)
            self._type, self._texts = attrs.get("t", "n"), {}
        elif tag in _TEXT_OF:
            self._texts[tag] = ""
        elif tag == "row":
            self._row, self._reference, self._column = int(float(attrs.get("r") or self._row + 1)), "", 0
            if attrs.get("hidden") in ("1", "true"):
                self.hidden.add(self._row)
        elif tag == "mergeCell":
            corners = attrs["ref"].split(":")
            (top, left), (bottom, right) = coordinate_to_tuple(corners[0]), coordinate_to_tuple(corners[-1])
            self.merged.setdefault(top, []).append((left, bottom, right))

    def characters(self, content: str) -> None:
        if self._open in _TEXT_OF:
            self._texts[self._open] += content

    def endElement(self, name: str) -> None:
        self._open = ""
        if "f" in self._texts and name.rpartition(":")[2] == "c" and not self._has_result():
            column = self._column + (coordinate_to_tuple(self._reference)[1] if self._reference else 0)
            self.uncalculated.setdefault(self._row, {})[column] = f"={self._texts['f']}"

    def _has_result(self) -> bool:
        value = self._texts.get("v")
        if not value:  # a formula may truly give empty text
            return self._type == "inlineStr" or (self._type == "str" and value == "" and not self._placeholders)
        return not (self._placeholders and value == "0")
