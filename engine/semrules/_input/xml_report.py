"""SEMO's XML reports as sheets. No DTD is accepted, so no entity is expanded and nothing is fetched."""

from typing import Final
from xml.sax import ContentHandler, SAXParseException
from xml.sax.xmlreader import AttributesImpl

from attrs import evolve
from defusedxml import DefusedXmlException
from defusedxml.expatreader import DefusedExpatParser

from semrules._input.encoding import as_text, encoding_of, guesses
from semrules._input.keyed import KeyedRows
from semrules._input.limits import LINE_BYTES, refusal, too_long
from semrules._input.sheet import Sheet

_ROOT: Final = "outbounddata"
_AGAIN: Final = "Download the report again."


class _OtherDocument(Exception):
    """The file is XML, but no report."""


class _ReportHandler(ContentHandler):
    def __init__(self, file: str, parser: DefusedExpatParser, lines_above: int) -> None:
        super().__init__()
        self.rows, self.parser, self.lines_above = KeyedRows(file), parser, lines_above
        self.about: dict[str, str] = {}
        self.depth = self.tags = 0

    @property
    def line(self) -> int:
        return self.lines_above + (self.parser.getLineNumber() or 1)

    def startElement(self, name: str, attrs: AttributesImpl) -> None:
        self.depth += 1
        self.tags += 1
        if self.depth == 2:
            self.rows.add(self.line, attrs.items())
        elif self.depth > 2:
            message = f"A row holds the element {name[:100]!r}, and SEMO's rows hold their values in attributes"
            raise refusal(self.rows.file, self.line, message, _AGAIN)
        elif name.rpartition(":")[2].lower() == _ROOT:
            self.about = {key.lower(): value.strip() for key, value in attrs.items()}
        else:
            raise _OtherDocument

    def endElement(self, name: str) -> None:
        self.depth -= 1


def xml_sheets(file: str, content: bytes) -> list[Sheet]:
    """The report's one sheet, or none for other XML. Raises InputError."""
    # The bytes are trusted over the declaration, which an editor leaves as it was when it saves another encoding.
    encoding = encoding_of(file, content)
    text = as_text(content, encoding)
    first = text.read(LINE_BYTES)
    chunk = first.lstrip() or "\n"
    parser = DefusedExpatParser(forbid_dtd=True)
    report = _ReportHandler(file, parser, first.count("\n") - chunk.count("\n"))
    parser.setContentHandler(report)
    try:
        while chunk:
            before = report.tags
            parser.feed(chunk)
            if (chunk := text.read(LINE_BYTES)) and report.tags == before:
                raise too_long(file, report.line, "tag or text")
        parser.close()
    except _OtherDocument:
        return []
    except DefusedXmlException:
        message = "The file has a DOCTYPE, which is not read because it can define entities"
        raise refusal(file, report.line, message, f"SEMO's reports have none. {_AGAIN}") from None
    except SAXParseException as error:
        line = report.lines_above + (error.getLineNumber() or 1)
        raise refusal(file, line, f"The XML is damaged or cut short: {error.getMessage()}", _AGAIN) from None
    sheet = report.rows.sheet(guesses(file, encoding), report.about.get("datasetname", ""))
    return [evolve(sheet, report_date=report.about.get("date") or None, published=report.about.get("publishtime", ""))]
