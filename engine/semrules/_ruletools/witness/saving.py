"""Write a case as a scenario test, with what each version gives."""

from collections import defaultdict
from collections.abc import Mapping, Sequence
from typing import Any

import yaml

from semrules._results import Acceptance, DispatchQuantity
from semrules._rules.loading import RuleSet
from semrules._rules.ruleset import CompiledRules
from semrules._ruletools.scenarios.schema import FORMAT
from semrules._ruletools.scenarios.writing import NotationWriter, code_of
from semrules._ruletools.witness.attribution import Versions
from semrules._ruletools.witness.case import DATE, TrialCase, data_of, time_of
from semrules._run.result import profile

_WRITER = NotationWriter(DATE)
_RECORDED = (
    "The expected values were recorded from the engine, not worked out from the Code. "
    "They show what the rules do, and are no proof that it is right."
)


def is_saved_witness(text: str) -> bool:
    """Whether a scenario file still says that its values are the engine's, however its lines are folded."""
    return _RECORDED in " ".join(text.split())


def _inputs(case: TrialCase, compiled: CompiledRules) -> dict[str, Any]:
    columns, later = ({k: v for k, v in given if k in compiled.unit_facts} for given in (case.columns, case.next_day))
    return {
        "unit": {"unit_type": case.unit_type, **columns},
        **({"later": [{"trading_day": 1, **later}]} if later else {}),
        **_WRITER.tables(data_of(case, compiled)),
    }


def _volume(rows: Sequence[Acceptance]) -> dict[str, float]:
    values: dict[str, float] = {}
    for side in ("offer", "bid"):
        if total := sum(getattr(row, f"{side}_mwh") for row in rows):
            values[side] = round(total, 6)
            price, *others = {getattr(row, f"{side}_price") for row in rows}
            if price is not None and not others:
                values[f"{side}_price"] = price
    return values


def _outputs(row: DispatchQuantity | Acceptance, names: Sequence[str]) -> dict[str, Any]:
    return {name: getattr(row, name) for name in names if hasattr(row, name)}


def _quantity(row: DispatchQuantity, names: Sequence[str]) -> Any:
    outputs = _outputs(row, names)
    return {"quantity": row.quantity_mwh, **outputs} if outputs else row.quantity_mwh


def _expected(case: TrialCase, rules: RuleSet, both: Versions) -> dict[str, Any]:
    result = profile(data_of(case, rules._compiled), rules, period=both.period, **case.window)
    rows = defaultdict(list)
    for row in result.acceptances:
        rows[_WRITER.line(row.effective_time, code_of(row), period=row.period_start, band=row.band)].append(row)
    quantities = {_WRITER.word(row.period_start): _quantity(row, both.outputs) for row in result.dispatch_quantities}
    acceptances = {
        key: volume | (_outputs(same[0], both.outputs) if len(same) == 1 else {})
        for key, same in rows.items()
        if (volume := _volume(same))
    }
    return {**({"quantities": quantities} if quantities else {}), "acceptances": acceptances}


def scenario_text(case: TrialCase, title: str, versions: Mapping[str, tuple[str, RuleSet]], both: Versions) -> str:
    """`versions` gives, for "old" and "new", the name that loads the rule set and the rule set.

    Each has a scenario of its own, since the two may share a name, or differ in the codes and columns that they accept.
    """
    # Under one title, `--rules` runs only the nearer of the two. Rule sets that share a name cannot share a title.
    namesakes = len({rules.name for _, rules in versions.values()}) == 1
    inputs = {side: _inputs(case, rules._compiled) for side, (_, rules) in versions.items()}
    shared = {key: lines for key, lines in inputs["old"].items() if inputs["new"].get(key) == lines}
    document = {
        "format": FORMAT,
        "day": DATE.isoformat(),
        "window": "day" if case.whole_day else [_WRITER.word(time_of(at)) for at in case.span],
        **({"period": both.period} if both.period else {}),
        **shared,
        "scenarios": [
            {
                "title": f"{title}, under the {side} rules" if namesakes else title,
                "working": _RECORDED,
                "rules": name,
                **{key: lines for key, lines in inputs[side].items() if key not in shared},
                "expect": _expected(case, rules, both),
            }
            for side, (name, rules) in versions.items()
        ],
    }
    return yaml.safe_dump(document, sort_keys=False, default_flow_style=None, width=120, allow_unicode=True)
