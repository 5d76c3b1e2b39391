"""The public face of a rule set."""

import os
import pickle
import re
import sys
from collections.abc import Iterable, Mapping, Sequence
from functools import cached_property, lru_cache
from types import MappingProxyType
from typing import Any

from attrs import evolve

from semrules._errors import Fault, RulesError, suggest
from semrules._plain import plain
from semrules._rules.compiler import compile_rules
from semrules._rules.files import unread_files
from semrules._rules.layers import locate, not_found, read_text, wanted_for
from semrules._rules.ruleset import CompiledRules, once_per_rule_set
from semrules._rules.text import Definition, RuleText
from semrules._shipped import rules_folder

_OVERRIDDEN = "parameters"  # in place of a file, where a value was given by the caller
_NUMBER_WITH_WORDS = re.compile(r"\W*\d")  # how text such as `15 min` or `-€50` starts


class RuleSet:
    """A checked and compiled version of the rules, from `load_rules`. Threads can share it, and it can be pickled."""

    def __init__(self, compiled: CompiledRules) -> None:
        self._compiled = compiled

    @property
    def name(self) -> str:
        """The name that its ruleset.yaml gives it."""
        return self._compiled.text.name

    @property
    def hash(self) -> str:
        """The SHA-256 of its tables and parameter values."""
        return _digest(self._compiled)

    @property
    def parameters(self) -> Mapping[str, float | str | None]:
        """The value of each parameter, including any given to `load_rules`. None means that it has no value."""
        return MappingProxyType({name: entry.data["value"] for name, entry in self._compiled.text.parameters.items()})

    @property
    def _overrides(self) -> dict[str, float | str | None]:
        entries = self._compiled.text.parameters
        return {name: entry.data["value"] for name, entry in entries.items() if entry.file == _OVERRIDDEN}

    def __repr__(self) -> str:
        return f"<RuleSet {self.name} {self.hash[:12]}>"

    def __reduce__(self) -> tuple[Any, ...]:
        return _unpickled, (self._pickled,)

    @cached_property
    def _pickled(self) -> bytes:
        return pickle.dumps(self._compiled.text)


@once_per_rule_set
def _digest(compiled: CompiledRules) -> str:
    return compiled.text.digest()


@lru_cache(maxsize=8)
def _unpickled(text: bytes) -> RuleSet:
    """A worker is sent the same rules with every task, and compiles them once."""
    return from_text(pickle.loads(text))


def from_text(text: RuleText, faults: Sequence[Fault] = ()) -> RuleSet:
    """Raises RulesError, which includes any `faults` found while reading."""
    try:
        return RuleSet(compile_rules(text, faults=list(faults)))
    except RulesError as error:
        raise RulesError(_laid_at_parameters(text, error.faults, faults)) from None


def _laid_at_parameters(text: RuleText, found: Sequence[Fault], in_reading: Sequence[Fault]) -> list[Fault]:
    """Faults that would go if a parameter such as `15 min` were a number become one fault, at that parameter."""
    at_parameters = []
    for name, entry in text.parameters.items():
        if not isinstance(value := entry.data["value"], str) or not _NUMBER_WITH_WORDS.match(value):
            continue
        as_number = evolve(text, parameters={**text.parameters, name: evolve(entry, data={**entry.data, "value": 1})})
        left = _faults_in(as_number, in_reading)
        if len(left) <= len(found) and not set(found).issubset(left):
            message = f"{name} is the text {value!r}, but rows use it as a number"
            at_parameters.append(entry.fault(message, "Give a plain number, and put its unit under `unit`.", "value"))
            text, found = as_number, left
    return [*at_parameters, *found]


def _faults_in(text: RuleText, in_reading: Sequence[Fault]) -> Sequence[Fault]:
    try:
        compile_rules(text, faults=list(in_reading))
    except RulesError as error:
        return error.faults
    return ()


def with_parameters(text: RuleText, values: Mapping[str, float | None], faults: list[Fault]) -> RuleText:
    parameters = dict(text.parameters)
    for name, given in values.items():
        value = plain(given)
        if value is None and isinstance(given, float):  # NaN, which must not pass for "no value"
            value = given
        if name not in parameters:
            faults.append(Fault(message=f"unknown parameter {name!r}", hint=suggest(name, parameters)))
        elif not isinstance(value, int | float | str | None) or wanted_for(value) != wanted_for(
            parameters[name].data["value"]
        ):
            hint = f"It must be {wanted_for(parameters[name].data['value'])}."
            faults.append(Fault(message=f"the parameter {name} is {value!r}", hint=hint))
        elif isinstance(value, int | float) and not abs(value) <= sys.float_info.max:  # NaN fails any comparison
            faults.append(Fault(message=f"the parameter {name} is not a finite number", hint="Give a plain number."))
        else:
            value = int(value) if isinstance(value, float) and value.is_integer() else value
            parameters[name] = Definition(name, {**parameters[name].data, "value": value}, text.name, _OVERRIDDEN, None)
    return evolve(text, parameters=parameters)


def default_name() -> str:
    """The version used when none is named. It is data, since the engine knows no version."""
    return (rules_folder() / "default").read_text(encoding="utf-8").strip()


def load_rules(
    rules: str | os.PathLike[str] | None = None, *, parameters: Mapping[str, float | None] | None = None
) -> RuleSet:
    """Load a shipped version by name, or a folder that has a ruleset.yaml. `parameters` overrides values.

    Raises RulesError, whose `faults` list every mistake with its file and line.
    """
    name = default_name() if rules is None else rules
    folder = locate(name)
    if folder is None:
        raise RulesError([not_found(name)])
    faults: list[Fault] = []
    text = with_parameters(read_text(folder, faults), parameters or {}, faults)
    text = evolve(text, unread=tuple(unread_files(text.folders)))
    try:
        return from_text(text, faults)
    except RulesError as error:  # a file that is not read may be the cause
        raise RulesError([*error.faults, *text.unread]) from None


def warnings_of(rule_sets: Iterable[RuleSet]) -> list[str]:
    """A sentence for each file or subfolder of theirs that looks like rules but is not read."""
    return list(dict.fromkeys(str(fault) for rules in rule_sets for fault in rules._compiled.text.unread))
