"""The pages' examples run and print what is shown, and their references lead somewhere."""

import os
import re
import runpy
import shlex
import subprocess
import sys
from itertools import pairwise

import pytest

import semrules
from semrules._cli import main

# Programs that were written from the first release's pages must go on working, so those samples are never refreshed.
RELEASED = [f"tests/docs/examples-0.1.0/{name}.txt" for name in ("readme", "library", "schedule")]


@pytest.mark.parametrize("page", ["README.md", "docs/library.md", "docs/reconcile.md", *RELEASED])
def test_python_examples_print_what_is_shown(page, blocks, clone, capsys):
    examples = [pair for pair in pairwise([*blocks(page), ("", "")]) if pair[0][0] == "python"]
    assert examples
    program = {}
    for (_, code), (language, shown) in examples:
        exec(compile(code, page, "exec"), program)
        assert capsys.readouterr().out == (shown if language == "text" else ""), code


def test_the_readme_shows_the_demo_and_its_real_output(blocks, clone, root):
    (session,) = [text for language, text in blocks("README.md") if language == "console"]
    command, shown = session.removeprefix("$ ").split("\n", 1)
    assert command in (root / "Makefile").read_text(encoding="utf-8")
    environment = {**os.environ, "PYTHONUTF8": "1", "COLUMNS": "200"}
    arguments = [sys.executable, "-m", *shlex.split(command)]
    done = subprocess.run(arguments, capture_output=True, encoding="utf-8", env=environment)
    assert (done.returncode, done.stderr, done.stdout) == (0, "", shown)


def test_the_readmes_other_commands_run(blocks, clone):
    (script,) = [text for language, text in blocks("README.md") if language == "sh"]
    commands = [shlex.split(line)[1:] for line in script.splitlines() if not line.startswith("#")]
    assert [main(words) for words in commands] == [int(words[0] == "diff") for words in commands]


def test_the_pages_list_every_command_and_package(root, capsys):
    main(["--help"])
    commands = re.findall(r"^  (\w+)  ", capsys.readouterr().out.split("Commands:")[1], re.M)
    assert "profile" in commands
    page = (root / "docs/command-line.md").read_text(encoding="utf-8")
    assert [name for name in commands if f"| [`{name}`]" not in page] == []
    page = (root / "docs/architecture.md").read_text(encoding="utf-8")
    packages = [path.parent.name for path in root.glob("engine/semrules/*/__init__.py")]
    assert [name for name in packages if f"`{name}`" not in page] == []


def test_the_library_reference_is_fresh_and_has_everything_public(root):
    page = (root / "docs/library-reference.md").read_text(encoding="utf-8")
    generate = runpy.run_path(str(root / "tests/docs/library_reference.py"))["page"]
    assert page == generate(), "run: python tests/docs/library_reference.py"
    assert {*re.findall(r"^### `(?:class )?(\w+)", page, re.M), "__version__"} == set(semrules.__all__)


def test_every_reading_that_a_rule_cites_exists(root):
    page = (root / "docs/readings.md").read_text(encoding="utf-8")
    numbers = [int(number) for number in re.findall(r"^(\d+)\. ", page, re.M)]
    assert numbers == list(range(1, len(numbers) + 1))
    cited = {
        (path.relative_to(root).as_posix(), int(number))
        for path in root.glob("rules/*/*.yaml")
        for value in re.findall(r"\breading:([\s\d,\[\]-]*)", path.read_text(encoding="utf-8"))
        for number in re.findall(r"\d+", value)
    }
    assert cited
    assert {(file, number) for file, number in cited if number not in numbers} == set()


def anchors(page):
    headings = re.findall(r"^#+ (.*)", page.read_text(encoding="utf-8"), re.M)
    return {re.sub(r"[^\w -]", "", heading.lower()).replace(" ", "-") for heading in headings}


def test_links_lead_somewhere(root):
    for page in [*root.glob("*.md"), *root.glob("docs/**/*.md"), *root.glob("fixtures/**/*.md")]:
        for path, anchor in re.findall(r"\]\((?!https?:)([^)#]*)#?([^)]*)\)", page.read_text(encoding="utf-8")):
            target = page.parent / path if path else page
            assert target.exists(), f"{page.name} links to {path}"
            assert not anchor or anchor in anchors(target), f"{page.name} links to {path}#{anchor}"


def test_the_index_lists_every_page(root):
    docs = root / "docs"
    listed = set(re.findall(r"\]\(([^)#]*)", (docs / "README.md").read_text(encoding="utf-8")))
    assert {page.relative_to(docs).as_posix() for page in docs.rglob("*.md")} - listed == {"README.md"}
