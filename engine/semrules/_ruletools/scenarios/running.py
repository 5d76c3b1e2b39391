"""Run one case against any rule set."""

from collections.abc import Iterable, Iterator
from importlib.util import find_spec
from time import perf_counter
from typing import Any
from weakref import WeakKeyDictionary

from semrules._analysis.check import check
from semrules._errors import Fault, InputError, SemrulesError
from semrules._extras import install_hint
from semrules._rules.compiler import recompiled
from semrules._rules.loading import RuleSet, with_parameters
from semrules._rules.vocabulary.pricing import PRICING_KINDS
from semrules._ruletools.scenarios.checks import check_mismatches
from semrules._ruletools.scenarios.comparing import mismatches
from semrules._ruletools.scenarios.expectations import ABSENT
from semrules._ruletools.scenarios.records import WITHOUT_A_RUN, Case, Mismatch, ScenarioOutcome
from semrules._run.register import with_type
from semrules._run.result import Result, profile
from semrules._time import cut_back, moment

_VARIANTS: WeakKeyDictionary[RuleSet, dict[object, RuleSet]] = WeakKeyDictionary()


def rules_for(case: Case, rules: RuleSet) -> RuleSet:
    """`rules` with the case's parameters, and with the same probe if it was compiled with one.

    That is `rules` itself unless a value differs. Otherwise it is compiled once for each distinct set of values, and
    kept for as long as `rules` lives.
    """
    values = rules.parameters if case.parameters else {}
    changes = tuple((name, value) for name, value in case.parameters if name not in values or values[name] != value)
    if not changes:
        return rules
    variants = _VARIANTS.setdefault(rules, {})
    if changes not in variants:
        faults: list[Fault] = []
        text = with_parameters(rules._compiled.text, dict(changes), faults)
        variants[changes] = RuleSet(recompiled(rules._compiled, text, faults))
    return variants[changes]


def why_skipped(case: Case) -> str | None:
    if case.market and case.market.needs_solver and find_spec("highspy") is None:
        return f"the solver is not installed. {install_hint('highspy', 'schedule')}"
    return None


def out_of_reach(rules: RuleSet, cases: Iterable[Case]) -> tuple[str, ...]:
    """The tables that only a solved schedule meets, if any of these cases is skipped for want of the solver."""
    if not any(map(why_skipped, cases)):
        return ()
    return tuple(sorted(table.name for kind in PRICING_KINDS for table in rules._compiled.tables_of(kind)))


def run_case(case: Case, rules: RuleSet) -> ScenarioOutcome:
    """A fault in the input or the rules is an outcome like any other. Only a fault in the engine is raised."""
    if reason := why_skipped(case):
        return ScenarioOutcome(case, rules.name, (), None, 0, reason)
    began, result = perf_counter(), None
    found: list[Mismatch] = []
    checks = next((one for one in case.expected if one.subject == "checks"), None)
    try:
        variant = rules_for(case, rules)
        if checks:
            report = check(case.data, variant, units=case.units, assume=dict(case.assume))
            found += check_mismatches(case, checks, report.findings)
            if report.faults:
                raise InputError(report.faults)
        found += _type_mismatches(case, variant)
        if case.market:
            from semrules._ruletools.scenarios.market_running import market_mismatches

            found += market_mismatches(case, case.market, variant)
        elif any(one.subject not in WITHOUT_A_RUN for one in case.expected):
            result = _profile(case, variant)
    except SemrulesError as error:
        found += _fault_mismatches(case, error)
    if result:
        found += mismatches(case, result)
    return ScenarioOutcome(case, rules.name, tuple(found), result, perf_counter() - began)


def _type_mismatches(case: Case, rules: RuleSet) -> Iterator[Mismatch]:
    for expected in (one for one in case.expected if one.subject == "unit_type"):
        if (actual := with_type([rules._compiled], case.data.units[0]).unit_type or ABSENT) not in expected.items:
            yield Mismatch(expected.line, expected.subject, expected.items[0], actual)


def _profile(case: Case, rules: RuleSet) -> Result:
    window: dict[str, Any] = {"day": case.day}
    if case.window:
        start, end = case.window
        if case.widen:
            period = rules._compiled.clock.settlement_period
            start, end = cut_back(start, period), cut_back(end, period) + period
        window = {"start": moment(start), "end": moment(end)}
    return profile(
        case.data, rules, units=case.units, assume=dict(case.assume), as_of=case.as_of, period=case.period, **window
    )


def _fault_mismatches(case: Case, error: SemrulesError) -> Iterator[Mismatch]:
    expected = next((one for one in case.expected if one.subject == "fault"), None)
    if expected is None or not isinstance(error, InputError):
        for fault in error.faults:
            line = fault.line if fault.file == case.file else None
            yield Mismatch(line or case.line, "fault", "an input fault" if expected else "none", _said(fault, case))
        return
    said = [_said(fault, case) for fault in error.faults]
    for words in expected.items:
        if not any(words.casefold() in text.casefold() for text in said):
            yield Mismatch(expected.line, "fault", words, " | ".join(said))


def _said(fault: Fault, case: Case) -> str:
    # Without the scenario's own file name, which expected words could otherwise match.
    return str(fault).removeprefix(f"{case.file}:{fault.line}: ")
