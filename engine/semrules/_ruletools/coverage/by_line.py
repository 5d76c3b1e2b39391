"""Cobertura and LCOV. A row is its lines of YAML, and the outcomes of its conditions are branches of its `when`."""

from collections import Counter
from collections.abc import Iterable, Iterator
from pathlib import Path, PurePosixPath
from time import time
from xml.etree.ElementTree import Element, SubElement, indent, tostring

from attrs import Factory, define

from semrules._formatting import printable
from semrules._ruletools.coverage.coverage_formats import Measured
from semrules._ruletools.coverage.items import CoverageItem
from semrules._version import __version__


@define
class _FileHits:
    """The hits in one rule file, by row, by line and by branch."""

    rows: dict[CoverageItem, int] = Factory(dict)
    lines: dict[int, int] = Factory(dict)
    branches: dict[int, list[int]] = Factory(dict)


def _files(report: Measured) -> dict[str, _FileHits]:
    """A file that several versions share has the sum of their hits, as when any coverage files are merged."""
    hits = Counter[CoverageItem]()
    for version in report.versions:
        hits.update({item: version.hits.get(item.id, 0) for item in version.counted})
    files: dict[str, _FileHits] = {}
    for item, count in hits.items():
        file = files.setdefault(printable(item.file), _FileHits())
        if item.outcome:
            file.branches.setdefault(item.line, []).append(count)
            continue
        file.rows[item] = count
        for line in item.lines:  # rows that share a line must all be covered
            file.lines[line] = min(count, file.lines.get(line, count))
    # An amended row may leave its `when` in another file, and readers drop the branches of a line that is not listed.
    for (name, line), count in _hits_of_whens(report).items():
        files[printable(name)].lines.setdefault(line, count)
    return dict(sorted(files.items()))


def _hits_of_whens(report: Measured) -> Counter[tuple[str, int]]:
    """By the file and line of each `when`, the hits of its row."""
    hits = Counter[tuple[str, int]]()
    for version in report.versions:
        hits.update(
            {(item.file, item.line): version.hits.get(item.rule, 0) for item in version.counted if item.outcome}
        )
    return hits


def _tally(counts: Iterable[int]) -> tuple[int, int]:
    covered = [count > 0 for count in counts]
    return sum(covered), len(covered)


def _tallies(*files: _FileHits) -> tuple[tuple[int, int], tuple[int, int]]:
    """Of lines, and of branches."""
    branches = (count for file in files for counts in file.branches.values() for count in counts)
    return _tally(count for file in files for count in file.lines.values()), _tally(branches)


def _rates(*files: _FileHits) -> dict[str, str]:
    lines, branches = (f"{10_000 * hit // total / 10_000 if total else 1:g}" for hit, total in _tallies(*files))
    return {"line-rate": lines, "branch-rate": branches, "complexity": "0"}


def _class(parent: Element, name: str, file: _FileHits) -> None:
    element = SubElement(parent, "class", _rates(file), name=PurePosixPath(name).name, filename=name)
    SubElement(element, "methods")
    lines = SubElement(element, "lines")
    for number, count in sorted(file.lines.items()):
        line = SubElement(lines, "line", number=str(number), hits=str(count), branch="false")
        if number in file.branches:
            hit, total = _tally(file.branches[number])
            line.attrib |= {"branch": "true", "condition-coverage": f"{100 * hit // total}% ({hit}/{total})"}


def cobertura(report: Measured) -> str:
    files = _files(report)
    root = Element("coverage", _rates(*files.values()), version=__version__, timestamp=str(int(time() * 1000)))
    for name, (hit, total) in zip(("lines", "branches"), _tallies(*files.values()), strict=True):
        root.attrib |= {f"{name}-covered": str(hit), f"{name}-valid": str(total)}
    SubElement(SubElement(root, "sources"), "source").text = printable(str(Path.cwd()))
    folders: dict[str, dict[str, _FileHits]] = {}
    for name, file in files.items():
        folders.setdefault(str(PurePosixPath(name).parent), {})[name] = file
    packages = SubElement(root, "packages")
    for folder, within in folders.items():
        classes = SubElement(SubElement(packages, "package", _rates(*within.values()), name=folder), "classes")
        for name, file in within.items():
            _class(classes, name, file)
    indent(root)
    return f'<?xml version="1.0" encoding="utf-8"?>\n{tostring(root, encoding="unicode")}\n'


def _record(name: str, file: _FileHits) -> Iterator[str]:
    """Each row is a function too, so that a reader has a count of rows that layout does not affect."""
    rows_hit, rows = _tally(file.rows.values())
    (lines_hit, lines), (branches_hit, branches) = _tallies(file)
    yield from ("TN:", f"SF:{name}")
    yield from (f"FN:{item.line},{item.id}" for item in file.rows)
    yield from (f"FNDA:{count},{item.id}" for item, count in file.rows.items())
    yield from (f"FNF:{rows}", f"FNH:{rows_hit}")
    for line, counts in sorted(file.branches.items()):
        yield from (f"BRDA:{line},0,{number},{count}" for number, count in enumerate(counts))
    yield from (f"BRF:{branches}", f"BRH:{branches_hit}")
    yield from (f"DA:{line},{count}" for line, count in sorted(file.lines.items()))
    yield from (f"LF:{lines}", f"LH:{lines_hit}", "end_of_record")


def lcov(report: Measured) -> str:
    return "".join(f"{line}\n" for name, file in _files(report).items() for line in _record(name, file))
