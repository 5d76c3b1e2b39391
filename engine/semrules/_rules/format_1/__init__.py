"""The edits that bring a rule set in format 1 to the present format, with the same meaning.

Loading makes them in memory, and `rules upgrade` makes them in the files. What is already in the present words is left
alone, and so is what is malformed, which the schemas then report.
"""

from collections.abc import Iterator, Mapping
from pathlib import Path

from semrules._rules.document_edits import Edit, Insert, Rename, Replace
from semrules._rules.format_1 import anchors, words
from semrules._rules.format_1.rows import WrittenRow, rows_in
from semrules._rules.text import RuleText
from semrules._rules.yaml_text import LinedDict

_MODELS = {
    "trajectories": ("motion", "trajectories"),
    "limits": ("limits", "own_acceptances"),
    "given": ("profiled", "default_level_only"),
    "none": ("profiled", "never"),
}
_SKIPPED = "skipped_before_window"


def edits_of(
    head: LinedDict, tables: Mapping[Path, LinedDict], base: RuleText
) -> tuple[list[Edit], dict[Path, list[Edit]]]:
    """Those to ruleset.yaml, other than its `format`, and those to each table file."""
    names, head_edits = words.names_of(head, base)
    rows = {path: list(rows_in(document, base)) for path, document in tables.items()}
    anchor = anchors.anchor_of([row for written in rows.values() for row in written], base)
    edits: dict[Path, list[Edit]] = {}
    for path, document in tables.items():
        edits[path] = list(anchors.inherited_edits(document, rows[path], anchor, base))
        for row in rows[path]:
            edits[path] += [
                *words.row_edits(row, names),
                *anchors.row_edits(row, anchor),
                *_model_edits(row),
                *_release_edits(row, names),
                *_history_edits(row),
            ]
    return head_edits, edits


def _model_edits(row: WrittenRow) -> Iterator[Edit]:
    model, path = row.then.get("model"), (*row.path, "then", "model")
    if row.kind != "profiling" or not isinstance(model, str) or model not in _MODELS:
        return
    key, value = _MODELS[model]
    if key not in row.then:
        yield from (Rename(path, key), Replace(path, value))
        if model == "limits" and "motion" not in row.then:
            yield Insert(path, "motion", "steps")


def _release_edits(row: WrittenRow, names: Mapping[str, str]) -> Iterator[Edit]:
    if row.kind == "acceptances" and "held_down_if" in row.then and "after_release" not in row.then:
        path, condition = (*row.path, "then", "held_down_if"), row.then["held_down_if"]
        yield Rename(path, "after_release")
        yield Replace(path, {"follows_another_if": words.respelt(condition, names)})


def _history_edits(row: WrittenRow) -> Iterator[Edit]:
    """In format 1 the order table skipped whole tables before the window, so a row did not have to say so."""
    if row.replaces and row.replaces.data.get(_SKIPPED) and "then" in row.data and _SKIPPED not in row.data:
        yield Insert((*row.path, "then"), _SKIPPED, True)
