"""Read and compile each shipped rule set once in a test process, where hundreds of commands would each do it again.

A rule set never changes once it is loaded, so tests can share it. A folder that a test writes is always read afresh,
and only the rows that it inherits unchanged are not compiled again. A subprocess shares nothing.
"""

from functools import cache

from semrules._rules import layers, loading
from semrules._rules.compiler import compile_rules, recompiled
from semrules._rules.layers import read_text, shipped_names
from semrules._shipped import rules_folder

FOLDERS = {name: rules_folder() / name for name in shipped_names()}


@cache
def _shipped_text(folder):
    faults = []
    return read_text(folder, faults), faults


@cache
def _shipped_compiled(folder):
    text, _ = _shipped_text(folder)
    return compile_rules(text)


def _read_text(folder, faults, extended_by=()):
    if folder not in FOLDERS.values():
        return read_text(folder, faults, extended_by)
    text, own_faults = _shipped_text(folder)
    faults.extend(own_faults)
    return text


def _compile_rules(text, *, faults=None):
    folder = next((folder for folder in text.folders if folder in FOLDERS.values()), None)
    if folder is None:
        return compile_rules(text, faults=faults)
    shipped = _shipped_compiled(folder)
    has_same_values = all(entry is shipped.text.parameters.get(name) for name, entry in text.parameters.items())
    if not faults and text.tables is shipped.text.tables and has_same_values:
        return shipped
    return recompiled(shipped, text, faults or ())


def share(patch):
    """Puts the shared rules behind `load_rules`, until the `pytest.MonkeyPatch` is undone."""
    patch.setattr(layers, "read_text", _read_text)
    patch.setattr(loading, "read_text", _read_text)
    patch.setattr(loading, "compile_rules", _compile_rules)
