"""Read and compile each shipped rule set once in a test process, where hundreds of commands would each do it again.

A rule set never changes once it is loaded, so tests can share it. A folder that a test writes is always read afresh,
and so is everything in a subprocess.
"""

from functools import cache

from semrules._rules import layers, loading
from semrules._rules.compiler import compile_rules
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
    if not faults and (folder := FOLDERS.get(text.name)):
        shipped, _ = _shipped_text(folder)
        if text.tables is shipped.tables and repr(text.parameters) == repr(shipped.parameters):  # 0 == False
            return _shipped_compiled(folder)
    return compile_rules(text, faults=faults)


def share(patch):
    """Puts the shared rules behind `load_rules`, until the `pytest.MonkeyPatch` is undone."""
    patch.setattr(layers, "read_text", _read_text)
    patch.setattr(loading, "read_text", _read_text)
    patch.setattr(loading, "compile_rules", _compile_rules)
