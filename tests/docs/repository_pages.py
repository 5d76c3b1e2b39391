"""MkDocs hooks. They give a page to each file or folder outside docs/ that the manual links to.

A link such as `../rules` then works in a clone and in the site alike, wherever either is hosted.
"""

import posixpath
import re
from pathlib import Path

from mkdocs.structure.files import File, InclusionLevel

ROOT = Path(__file__).resolve().parents[2]
DOCS = ROOT / "docs"
# A fenced block is matched too, so that what looks like a link inside one is left alone.
BLOCK_OR_LINK = re.compile(r"^(?P<fence>`{3,}).*?^(?P=fence)$|\]\((?P<path>[^):#\s]+)", re.M | re.S)
IMAGES = (".png", ".svg")
UNSEARCHED = "---\nsearch:\n  exclude: true\n---\n"


def site_path(path):
    """Where a file or folder of the repository stands among the site's sources."""
    if path.is_relative_to(DOCS):
        return "README.md" if path == DOCS else path.relative_to(DOCS).as_posix()
    # MkDocs leaves out a name that starts with a dot.
    name = "/".join(["repository", *(re.sub(r"^\.", "dot-", part) for part in path.relative_to(ROOT).parts)])
    if path.is_dir():
        return f"{name}/contents.md"
    return name if path.suffix in (".md", *IMAGES) else f"{name}.md"


def markdown_of(path):
    """A page as it is, a folder as a list of what it holds, and any other file as a block of code."""
    if path.suffix == ".md":
        return path.read_text(encoding="utf-8")
    heading = f"{UNSEARCHED}# `{path.relative_to(ROOT).as_posix()}`\n\n"
    if path.is_dir():
        names = sorted(child.name for child in path.iterdir() if not child.name.startswith((".", "__pycache__")))
        return heading + "".join(f"- [`{name}`]({name})\n" for name in names)
    try:
        return f"{heading}`````{path.suffix[1:]}\n{path.read_text(encoding='utf-8')}\n`````\n"
    except UnicodeDecodeError:
        return f"{heading}This file is not text. Open it in a clone.\n"


def relinked(path):
    """A page's text with its links leading within the site, and the files and folders that they lead to."""
    targets = []

    def relink(match):
        if match["fence"]:
            return match[0]
        target = ((path if path.is_dir() else path.parent) / match["path"]).resolve()
        if not (target.exists() and target.is_relative_to(ROOT)):
            return match[0]  # MkDocs reports it
        targets.append(target)
        return "](" + posixpath.relpath(site_path(target), posixpath.dirname(site_path(path)) or ".")

    return BLOCK_OR_LINK.sub(relink, markdown_of(path)), targets


def on_files(files, config):
    waiting = sorted(DOCS.rglob("*.md"))
    seen = set(waiting)
    while waiting:
        path = waiting.pop()
        content, targets = (path.read_bytes(), []) if path.suffix in IMAGES else relinked(path)
        if path.is_relative_to(DOCS):
            files.get_file_from_path(site_path(path)).content_string = content
        else:
            files.append(File.generated(config, site_path(path), content=content, inclusion=InclusionLevel.NOT_IN_NAV))
        outside = {target for target in targets if not target.is_relative_to(DOCS)}
        waiting += sorted(outside - seen)
        seen |= outside
    return files


def on_page_content(html, **_):
    """A plain file needs a backslash before a bar in a table's cell. Within code, MkDocs would show it."""
    return re.sub(r"<td.*?</td>", lambda cell: cell[0].replace("\\|", "|"), html)
