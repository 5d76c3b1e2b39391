"""The redline: one HTML file that needs nothing else."""

import re
from collections.abc import Iterator
from difflib import SequenceMatcher
from pathlib import Path

from semrules._analysis.report.page import environment
from semrules._ruletools.diff import wording
from semrules._ruletools.diff.headline import headline
from semrules._ruletools.diff.plots import VersionPlots
from semrules._ruletools.diff.rule_diff import RuleDiff
from semrules._version import __version__

_WORD = re.compile(r"\s*(?:\w+(?:[-.'/]\w+)*|[<>=!]=|\S)")
_MOST_WORDS = 2000  # matching takes time as the square of this
_LEAST_ALIKE = 0.4  # below this, marking single words is harder to read than striking out the whole


def redline(old: str | None, new: str | None) -> Iterator[tuple[str, str]]:
    """Runs of words, each with its mark: `del`, `ins` or none."""
    a, b = _WORD.findall(old or ""), _WORD.findall(new or "")
    matcher = SequenceMatcher(None, [word.strip() for word in a], [word.strip() for word in b], autojunk=False)
    whole = a != b and (max(len(a), len(b)) > _MOST_WORDS or matcher.ratio() < _LEAST_ALIKE)
    for tag, i, j, k, m in [("replace", 0, len(a), 0, len(b))] if whole else matcher.get_opcodes():
        runs = [("", b[k:m])] if tag == "equal" else [("del", a[i:j]), ("ins", b[k:m])]
        for mark, words in runs:
            text = "".join(words)
            if mark and text.startswith(" "):
                yield "", " "
            if text:
                yield mark, text.lstrip() if mark else text


def html(report: RuleDiff, plots: VersionPlots | None, why_no_plots: str | None) -> str:
    template = environment(Path(__file__).parent / "templates").get_template("redline.html")
    return template.render(
        report=report,
        headline=headline(report),
        plots=plots,
        why_no_plots=why_no_plots,
        wording=wording,
        redline=redline,
        version=__version__,
        proposal=report.new._compiled.text,
    )
