"""Write docs/library-reference.md from the public signatures and docstrings. Run this file to refresh it."""

import inspect
import re
from functools import cache
from pathlib import Path

import attrs
import griffe

import semrules

PAGE = Path(__file__).parents[2] / "docs" / "library-reference.md"
LINE_LENGTH = 88
INTRODUCTION = """\
# Library reference

<!-- Generated from the docstrings by `python tests/docs/library_reference.py`. Edit those, and not this page. -->

This page lists every name that can be imported from `semrules`, with its signature and docstring. \
[The library](library.md) shows them in use. `semrules.__version__` is the release, as text.

Records are frozen. A field with no default must be given, and the fields of the input and output records are named \
as the columns of the [input tables](input.md) and [output files](output.md) are. A type that is not listed here can \
be read from the result that holds it, but cannot be imported. `_Path` is a path, as text or a `pathlib.Path`, and \
`Paths` is one path or several."""


def is_public(name):
    return not name.startswith("_")


@cache
def parsed(module):
    path = Path(inspect.getfile(module))
    lines = griffe.LinesCollection()
    lines[path] = path.read_text(encoding="utf-8").splitlines()
    return griffe.visit(module.__name__, path, "\n".join(lines[path]), lines_collection=lines)


def as_written(value):
    """A function or class as its source has it. Only its own module is parsed, which is far quicker than all."""
    return parsed(inspect.getmodule(value))[value.__name__]


def parameter_texts(function):
    """Each parameter as it is written, with a `*` before the first that must be given by keyword."""
    kinds = griffe.ParameterKind
    starred = False
    for parameter in function.parameters:
        if parameter.name in ("self", "cls"):
            continue
        if stars := {kinds.var_positional: "*", kinds.var_keyword: "**"}.get(parameter.kind):
            starred = True
            yield f"{stars}{parameter.name}: {parameter.annotation}"
            continue
        if parameter.kind is kinds.keyword_only and not starred:
            starred = True
            yield "*"
        default = "" if parameter.default is None else f" = {parameter.default}"
        yield f"{parameter.name}: {parameter.annotation}{default}"


def signature(function, name):
    parameters = list(parameter_texts(function))
    line = f"{name}({', '.join(parameters)}) -> {function.returns}"
    if len(line) <= LINE_LENGTH:
        return line
    return "\n".join([f"{name}(", *(f"    {text}," for text in parameters), f") -> {function.returns}"])


def default_text(field):
    if field.default is attrs.NOTHING:
        return ""
    return f" = {field.default.factory() if isinstance(field.default, attrs.Factory) else field.default!r}"


def field_lines(record):
    """A record's public fields, with their comments. attrs knows their defaults, and griffe how they are written."""
    fields = [field for field in attrs.fields(record) if is_public(field.name)]
    ancestors = [as_written(ancestor) for ancestor in reversed(record.__mro__) if attrs.has(ancestor)]
    members = {name: member for ancestor in ancestors for name, member in ancestor.members.items()}
    first_keyword = next((field for field in fields if field.kw_only), None)
    for field in fields:
        if field is first_keyword:
            yield "# Keyword-only from here:"
        written = members[field.name]
        comment = re.search(r"  # .*", written.source)
        yield f"{field.name}: {written.annotation}{default_text(field)}{comment[0] if comment else ''}"


def code(text):
    return f"```py\n{text}\n```"


def docstring(described):
    if not described.docstring:
        raise ValueError(f"{described.path} is public, and needs a docstring")
    return described.docstring.value


def function_parts(function):
    yield code(signature(function, function.name))
    yield docstring(function)


def class_parts(described):
    record = getattr(semrules, described.name)
    bases = ", ".join(str(base) for base in described.bases if str(base) in (*semrules.__all__, "Exception"))
    fields = list(field_lines(record)) if attrs.has(record) else []
    head = f"class {described.name}" + (f"({bases})" if bases else "")
    yield docstring(described)
    if fields or bases:
        yield code("\n    ".join([f"{head}:" if fields else head, *fields]))
    for member in described.members.values():
        if is_public(member.name) and member.is_function:
            yield code(signature(member, f"{described.name}.{member.name}"))
            yield docstring(member)
        elif is_public(member.name) and member.labels & {"property", "cached"}:
            yield code(f"{described.name}.{member.name}: {member.annotation}")
            yield docstring(member)


def section(title, members):
    yield f"## {title}"
    # A function and a class may differ only by case, which their anchors would not show.
    headings = [f"{member.name}()" if member.is_function else f"class {member.name}" for member in members]
    anchors = [heading.removesuffix("()").replace(" ", "-").lower() for heading in headings]
    yield ", ".join(f"[`{member.name}`](#{anchor})" for member, anchor in zip(members, anchors, strict=True))
    for member, heading in zip(members, headings, strict=True):
        yield f"### `{heading}`"
        yield from function_parts(member) if member.is_function else class_parts(member)


def page():
    public = [as_written(getattr(semrules, name)) for name in sorted(filter(is_public, semrules.__all__))]
    classes = [member for member in public if member.is_class]
    errors = [member for member in classes if issubclass(getattr(semrules, member.name), Exception)]
    parts = [
        INTRODUCTION,
        *section("Functions", [member for member in public if member.is_function]),
        *section("Records and results", [member for member in classes if member not in errors]),
        *section("Errors", errors),
    ]
    return "\n\n".join(parts) + "\n"


if __name__ == "__main__":
    PAGE.write_text(page(), encoding="utf-8")
