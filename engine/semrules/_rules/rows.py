"""Compile one row: check its names and types, and turn its expressions into functions."""

import ast
from collections.abc import Callable, Mapping
from functools import lru_cache
from typing import Any

from attrs import evolve

from semrules._errors import Fault, suggest
from semrules._rules.expressions import ExpressionError, Scope, Translator, shared_tree, text_of
from semrules._rules.functions import function_of
from semrules._rules.mistakes import all_mistakes
from semrules._rules.ruleset import AnyRow, Probe, Row
from semrules._rules.spec import (
    CURVE,
    FLAG,
    OUTPUTS,
    AnyFormula,
    AnyKind,
    Assignments,
    Choice,
    Chosen,
    Expr,
    Formula,
    ListOf,
    Name,
    Record,
    Spec,
    Type,
)
from semrules._rules.text import Definition
from semrules._rules.unreachable import unreachable_faults
from semrules._rules.vocabulary.facts import ANY

Path = tuple[str | int, ...]


def listed(value: Any) -> list[Any]:
    return list(value) if isinstance(value, list | tuple) else [value]


class RowCompiler:
    """The compiler of one row. It adds what is wrong to `faults`, and its row is of use only if nothing was."""

    def __init__(
        self,
        definition: Definition,
        kind: AnyKind,
        scope: Scope,
        probe: Probe | None,
        faults: list[Fault],
        *,
        is_whole: bool = True,
    ) -> None:
        self.definition, self.kind, self.scope, self.probe, self.faults = definition, kind, scope, probe, faults
        self.is_whole = is_whole  # false for a row from which faulty keys were taken out
        self.names: set[str] = set()
        self.named_codes: set[str] = set()
        self.conditions: list[str] = []
        self.formulas: list[AnyFormula] = []
        self.assigned: dict[str, AnyFormula] = {}

    def row(self) -> AnyRow:
        data = self.definition.data
        match = dict(data.get("match", {}))
        tests = [self._matches(name, wanted) for name, wanted in match.items()]
        codes = frozenset(listed(match["code"])) if "code" in match else None
        tests = [test for name, test in zip(match, tests, strict=True) if name != "code"]
        conjuncts = self._when(data["when"], tests) if "when" in data else ()
        if self.conditions or "when" not in data:  # a `when` that cannot be read has its own fault
            self.faults.extend(unreachable_faults(self.definition, self.conditions))
        on_row = {key: value for key, value in data.items() if key in self.kind.keys.fields}
        arguments = self._arguments(self.kind.keys, on_row, (), self.scope)
        if self.kind.then is not None:
            arguments |= self._arguments(self.kind.then, data["then"], ("then",), self.scope)
        python = " and ".join(tests) or "True"
        return Row(
            ref=self.scope.rule,
            says=data["says"],
            cites=data["cites"],
            codes=codes,
            test=self._function(python) if tests else None,
            python=python,
            conjuncts=conjuncts,
            conditions=tuple(self.conditions),
            names=frozenset(self.names),
            action=self.kind.action_class(**arguments),
            keys=(*on_row, *data.get("then", ())),
            formulas=(*conjuncts, *self.formulas),
            assigned=self.assigned,
            named_codes=frozenset(self.named_codes),
            definition=self.definition,
        )

    def check(self) -> None:
        """Only add the faults. Unlike `row`, this does without any key that is missing."""
        data = self.definition.data
        for name, wanted in data.get("match", {}).items():
            self._matches(name, wanted)
        if "when" in data:
            self._when(data["when"], [])
        on_row = {key: value for key, value in data.items() if key in self.kind.keys.fields}
        self._arguments(self.kind.keys, on_row, (), self.scope)
        if self.kind.then is not None:
            self._arguments(self.kind.then, data.get("then", {}), ("then",), self.scope)

    def _fault(self, message: str, hint: str, path: Path) -> None:
        self.faults.append(self.definition.fault(message, hint, *path))

    def _function(self, python: str) -> Callable[[Any], Any]:
        return function_of(python, _tested=self.probe.tested) if self.probe else function_of(python)

    def _translate(
        self, node: ast.expr, wanted: Type, scope: Scope, path: Path, optional: bool
    ) -> tuple[str, set[str]]:
        translator = Translator(scope)
        try:
            python = translator.typed(node, wanted, optional=optional)
        except ExpressionError as error:
            for each in all_mistakes(node, error, scope):
                self._fault(each.message, each.hint, path)
            python = "None"
        self.names |= translator.names
        return python, translator.names

    def _parse(self, source: Any, path: Path) -> ast.expr | None:
        try:
            return shared_tree(source)
        except ExpressionError as error:
            self._fault(error.message, error.hint, path)
            return None

    def _matches(self, name: str, wanted: Any) -> str:
        return self._translate(_membership(name, *listed(wanted)), FLAG, self.scope, ("match", name), False)[0]

    def _when(self, source: Any, tests: list[str]) -> tuple[AnyFormula, ...]:
        node = self._parse(source, ("when",))
        if node is None:
            return ()
        conjuncts = []
        for part in node.values if isinstance(node, ast.BoolOp) and isinstance(node.op, ast.And) else [node]:
            python, names = self._condition(part)
            tests.append(python)
            conjuncts.append(Formula(text_of(part), self._function(python), frozenset(names)))
        return tuple(conjuncts)

    def _condition(self, node: ast.expr) -> tuple[str, set[str]]:
        """Translate and, or and not here, so that a probe can see each thing that they join."""
        if isinstance(node, ast.BoolOp):
            parts = [self._condition(value) for value in node.values]
            joint = " and " if isinstance(node.op, ast.And) else " or "
            return f"({joint.join(python for python, _ in parts)})", set().union(*(names for _, names in parts))
        if isinstance(node, ast.UnaryOp) and isinstance(node.op, ast.Not):
            python, names = self._condition(node.operand)
            return f"(not {python})", names
        python, names = self._translate(node, FLAG, self.scope, ("when",), False)
        if self.probe:
            python = f"_tested({self.scope.rule!r}, {len(self.conditions)}, {python})"
        self.conditions.append(text_of(node))
        return python, names

    def _formula(self, source: Any, wanted: Type, scope: Scope, path: Path, optional: bool) -> AnyFormula | None:
        if (node := self._parse(source, path)) is None:
            return None
        python, names = self._translate(node, wanted, scope, path, optional)
        inputs = (name for name in scope.words["input"] if name in names and name in scope.facts)
        curves = tuple(name for name in inputs if scope.facts[name].type == CURVE)
        formula = Formula(text_of(node), self._function(python), frozenset(names), curves)
        self.formulas.append(formula)
        return formula

    def _value(self, spec: Spec, value: Any, path: Path, scope: Scope) -> Any:
        match spec:
            case Expr():
                own = evolve(scope, facts=scope.facts_in(spec.facts)) if spec.facts else scope
                return self._formula(value, spec.type, own, path, spec.optional)
            case Name():
                known = [*scope.words.get(spec.namespace, ()), *([ANY] if spec.or_any else [])]
                known += [spec.or_word] if spec.or_word else []
                for word in listed(value):
                    if word not in known:
                        self._fault(f"unknown {spec.namespace} {word!r}", suggest(word, known), path)
                if spec.namespace == "code":
                    self.named_codes.update(listed(value))
                return tuple(listed(value)) if spec.many else value
            case Choice() if spec.with_name and isinstance(value, Mapping):
                ((option, name),) = value.items()
                return Chosen(option, self._value(spec.with_name[option], name, (*path, option), scope))
            case Choice() if spec.with_name:
                return Chosen(value)
            case Assignments():
                return self._assignments(spec, value, path, scope)
            case ListOf():
                return tuple(self._value(spec.item, item, (*path, n), scope) for n, item in enumerate(value))
            case Record():
                arguments = self._arguments(spec, value, path, scope)
                return spec.cls(**arguments) if self.is_whole else None
        return value

    def _arguments(self, record: Record, written: Mapping[str, Any], path: Path, scope: Scope) -> dict[str, Any]:
        """The compiled value of each key that is written, by the field of the record's class that it fills."""
        if self.is_whole and record.one_of and sum(written.get(key, False) is not False for key in record.one_of) != 1:
            self._fault(f"`{path[-1]}` needs exactly one of: {', '.join(record.one_of)}", "Give one.", path)
        return {
            record.attributes[key]: self._value(record.fields[key], value, (*path, key), scope)
            for key, value in written.items()
        }

    def _assignments(self, spec: Assignments, values: Mapping[str, Any], path: Path, scope: Scope) -> dict[str, Any]:
        if spec.to == OUTPUTS:
            targets = {name: scope.facts[name] for name in scope.outputs if name in scope.facts}
        elif prefix := spec.prefix:
            targets = {
                name.removeprefix(prefix): fact
                for name, fact in scope.facts.items()
                if name.startswith(prefix) and fact.type.base in ("number", "numbers", "flag", "text")
            }
        else:
            targets = {name: scope.facts[name] for name in spec.to}
        for name in values.keys() - targets.keys():
            hint = suggest(name, targets)
            if spec.to == OUTPUTS:
                hint += " A new one is declared under `outputs` in ruleset.yaml, where `per` says which table sets it."
            self._fault(f"{name!r} cannot be set here", hint, (*path, name))
        # Unit data and memory may stay not given. For an instruction or a result, only an explicit choice may.
        formulas = {
            name: formula
            for name, source in values.items()
            if name in targets
            and (
                formula := self._formula(source, targets[name].type, scope, (*path, name), _may_be_empty(spec, source))
            )
        }
        self.assigned |= {spec.prefix + name: formula for name, formula in formulas.items()}
        return formulas


@lru_cache(maxsize=4096, typed=True)  # many rows match alike. It is typed because 1 == True
def _membership(name: str, *options: Any) -> ast.expr:
    """The tree of `name in [options]`."""
    constants: list[ast.expr] = [ast.Constant(option) for option in options]
    return ast.Compare(ast.Name(name, ast.Load()), [ast.In()], [ast.List(constants, ast.Load())])


def _may_be_empty(spec: Assignments, source: Any) -> bool:
    if spec.prefix or source is None:
        return True
    try:
        node = shared_tree(source)
    except ExpressionError:
        return False
    return isinstance(node, ast.Call) and isinstance(node.func, ast.Name) and node.func.id in ("first", "latest")
