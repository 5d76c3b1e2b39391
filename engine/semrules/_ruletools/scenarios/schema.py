"""The JSON Schemas of scenario and units files. tests/ruletools/scenarios/test_schema.py, as a script, writes them."""

import json
from typing import Any

from semrules._input.schedule_tables import DEMAND_VALUES, UNIT_PERIOD_VALUES
from semrules._results import STANDARD_OUTPUTS

FORMAT = 1
ENERGY_SCALES = {"MWh": 1, "MW-min": 60}

Schema = dict[str, Any]


def _of(types: str, says: str = "", **more: Any) -> Schema:
    names = types.split()
    return {**({"description": says} if says else {}), "type": names if names[1:] else names[0], **more}


def _record(properties: Schema, types: str = "object", says: str = "", **more: Any) -> Schema:
    return _of(types, says, properties=properties, additionalProperties=False, **more)


_TEXT = _of("string", minLength=1)
_NUMBER = _of("number string null", "A number, a fraction such as 100/3, or null for an empty cell.")
_WORD = _of("string null")
_TEXTS = _of("array", items=_TEXT)
_OF_TYPE = {"number": _NUMBER, "flag": _of("boolean null"), "text": _WORD}

# What may be expected of each output table. A name that is not an output column is an energy, less its `_mwh`.
ENERGIES = ("quantity", "offer", "bid", "fpn", "accepted", "difference")
COLUMNS: dict[str, Schema] = {
    "quantities": {
        **dict.fromkeys(("quantity", "quantity_mwh", "average_mw"), _NUMBER),
        "note": _WORD,
        **{name: _OF_TYPE[type] for name, type in STANDARD_OUTPUTS.items()},
    },
    "acceptances": {
        **dict.fromkeys(("offer", "offer_mwh", "bid", "bid_mwh", "offer_price", "bid_price", "acceptance"), _NUMBER),
        "note": _WORD,
    },
    "volumes": dict.fromkeys(("offer", "offer_mwh", "bid", "bid_mwh"), _NUMBER),
    "decisions": {
        **dict.fromkeys(("outcome", "rule", "citation"), _WORD),
        **dict.fromkeys(("target_level", "profiled_level"), _NUMBER),
        **dict.fromkeys(("rules_applied", "rules_include"), _TEXTS),
        "pseudo": _of("boolean"),
    },
    "imbalances": {
        **{name + end: _NUMBER for name in ("fpn", "accepted", "quantity", "difference") for end in ("", "_mwh")},
        "rule": _WORD,
    },
}
OUTPUTS_PER = {"quantities": "period", "acceptances": "acceptance"}  # these tables may have further columns
NUMERIC = frozenset(name for columns in COLUMNS.values() for name, schema in columns.items() if schema is _NUMBER)

REGISTRATION: Schema = {
    "unit_id": _TEXT,
    "unit_type": _of("string null", minLength=1),
    **dict.fromkeys(("dispatchable", "controllable", "priority_dispatch", "zero_variable_cost"), _of("boolean null")),
    "fuel_type": _WORD,
}


def _unit(types: str, says: str, properties: Schema = REGISTRATION, **more: Any) -> Schema:
    return _of(types, says, properties=properties, additionalProperties=_of("number boolean string null"), **more)


def _claims(table: str, types: str, says: str, **more: Any) -> Schema:
    row = _record(COLUMNS[table], types, minProperties=1, **more)
    if table in OUTPUTS_PER:
        row["additionalProperties"] = _of("number boolean string null", "An output that the rule set declares.")
    return _of("object null", says, additionalProperties=row)


# What may be expected of a market schedule: the values of the whole system, and those that follow a name.
FIGURES: dict[str, tuple[tuple[str, ...], tuple[str, ...]]] = {
    "inputs": (
        ("schedule_demand",),
        (
            *("price_maker", "committed", "quantity", "availability", "minimum", "ramp_up", "ramp_down"),
            *("offer_quantities", "offer_prices", "no_load_cost", "start_after", "start_costs", "start_limits"),
            *("stop_limit", "minimum_on", "maximum_on", "minimum_off", "energy_limit", "efficiency"),
            *("initial_on", "initial_periods", "initial_level"),
            *("reservoir_minimum", "reservoir_maximum", "reservoir_initial", "reservoir_target", "aggregate_ramp"),
        ),
    ),
    "results": (
        ("shadow_price", "uplift", "smp"),
        ("quantity", "on", "start_cost", "carried_forward", "cost_of_running"),
    ),
}
_VALUES = _of("number string boolean null array", items=_NUMBER)
_FIGURE = {**_VALUES, "type": [*_VALUES["type"], "object"], "additionalProperties": _VALUES, "minProperties": 1}
_SERIES = _of(
    "number string object", "MW throughout, or from each TIME.", additionalProperties=_NUMBER, minProperties=1
)

_EXPECT = _record(
    {
        "profile": _of("array number null", "Corners, as TIME MW, or one level.", items=_TEXT, minItems=1),
        "quantities": _claims("quantities", "object number string null", "By the start of the period."),
        "acceptances": _claims(
            "acceptances", "object number string null", "All of them, by TIME CODE [period=TIME] [band=N]."
        ),
        "volumes": _claims("volumes", "object", "The totals of all acceptances in a period, by TIME [price=PRICE]."),
        "decisions": _claims(
            "decisions",
            "object string array",
            "By TIME CODE [LEVEL] [issued=TIME].",
            items=_record(COLUMNS["decisions"], "object string", minProperties=1),
        ),
        "imbalances": _claims("imbalances", "object number string", "All of them, by the start of the period."),
        "inputs": _of("object null", "What a schedule derives, by [NAME] VALUE.", additionalProperties=_FIGURE),
        "results": _of("object null", "Its quantities, costs and prices, likewise.", additionalProperties=_FIGURE),
        "unit_type": _of("string null", "The type that the register table gives the unit, or `absent`."),
        "warnings": _of("array null", "Words from some warnings. An empty list means none at all.", items=_TEXT),
        "checks": _of("array null", "All that data rules find, as SEVERITY RULE COLUMN [VALUE].", items=_TEXT),
        "fault": _of("string array null", "Words from the fault that stops it.", items=_TEXT, minItems=1, minLength=1),
    },
    "object null",
)


def _lines(form: str, constant: bool = False) -> Schema:
    return _of("array number null" if constant else "array null", f"Lines of the form {form}", items=_TEXT)


SHARED: Schema = {
    "rules": _of("string array", "Shipped versions, folders, or `all`.", items=_TEXT, minItems=1, minLength=1),
    "parameters": _of("object", "Other values for parameters.", additionalProperties=_of("number null")),
    "unit": _unit("string object", "A name from the units file, or the unit's columns.", required=["unit_type"]),
    "with": _unit("object", "Changes to the unit. null takes a value away."),
    "later": _of(
        "array",
        items=_unit(
            "object",
            "Changes from a Trading Day on.",
            {**REGISTRATION, "trading_day": _of("string integer", "A date, or a number of days after `day`.")},
            required=["trading_day"],
        ),
    ),
    "instructions": _lines("TIME CODE[/COMBINATION] [LEVEL] [issued=TIME] [until=TIME] [up=RATE] [down=RATE]"),
    "fpn": _lines("TIME MW, or TIME MW TIME MW", constant=True),
    "outturn": _lines("TIME [MW] [until=] [issued=] [msg=] [min_output=] [changed=] [secondary=] [rating=]", True),
    "offers": _lines("TIME inc|dec QUANTITY PRICE [until=TIME] [type=default|complex|simple]"),
    "meter": {
        **_of("array number object null", "Lines of the form TIME ENERGY, or each period's from each TIME."),
        "items": _TEXT,
        "additionalProperties": _NUMBER,
    },
    "frequency": _lines("TIME NOMINAL AVERAGE"),
    "interconnector_trades": _lines("TIME IMPORT EXPORT", constant=True),
    "readings": _of(
        "object",
        "Declared inputs, by name: one value throughout, or a value from each TIME or for each Trading Day.",
        additionalProperties=_of(
            "number boolean string object null", additionalProperties=_of("number boolean string null")
        ),
    ),
    "day": _of("string", "The date that times are on. Default: 2024-01-15."),
    "window": _of("array string", "[FROM, TO], or `day`. Default: as long as the scenario needs.", items=_TEXT),
    "period": _of("integer", "The minutes in each period reported.", minimum=1),
    "as_of": _of("string", "Leave out what was issued after this time."),
    "assume": _of("object", "The combination code to take for a code that has none.", additionalProperties=_TEXT),
    "energy": {"description": "The unit of expected energies and the meter.", "enum": list(ENERGY_SCALES)},
    "tolerance": _of("number", "How far a number may be out, in its own unit. Default: 0.001.", minimum=0),
}
# The keys that describe a unit. A schedule scenario gives them for each of its `units`.
OF_A_UNIT = ("unit", "with", "later", "instructions", "outturn", "offers", "meter", "interconnector_trades")
SHARED["others"] = _of(
    "object",
    "Further units, by id, for totals across units. Nothing is expected of them.",
    additionalProperties=_record(
        {name: {"$ref": f"#/$defs/{name}"} for name in (*OF_A_UNIT, "fpn", "readings")}, required=["unit"]
    ),
)
OF_A_SCHEDULE: Schema = {
    "schedule": {"description": "The run type.", "enum": ["ex-ante", "ex-post-indicative", "ex-post"]},
    "units": _of(
        "object",
        "A schedule's units, by name.",
        minProperties=1,
        additionalProperties=_record(
            {
                **{name: {"$ref": f"#/$defs/{name}"} for name in OF_A_UNIT},
                "periods": _record(dict.fromkeys(UNIT_PERIOD_VALUES, _SERIES)),
            },
            required=["unit"],
        ),
    ),
    "demand": _record(dict.fromkeys(DEMAND_VALUES, _SERIES)),
    "days_before": _of("integer", "How many days to schedule first.", minimum=0, maximum=7),
}
SHARED |= OF_A_SCHEDULE
OWN: Schema = {
    "title": _TEXT,
    "working": _of("string", "The arithmetic behind the expected values."),
    "expect": {"$ref": "#/$defs/expect"},
    "expect_for": _of(
        "object", "By version, or versions with commas between.", additionalProperties={"$ref": "#/$defs/expect"}
    ),
}
_HEAD = {"$schema": "https://json-schema.org/draft/2020-12/schema"}
_FORMAT = _of("integer", "Default: 1.", minimum=1, maximum=FORMAT)
_REFERENCES = {name: {"$ref": f"#/$defs/{name}"} for name in SHARED}

SCENARIOS: Schema = {
    **_HEAD,
    "title": "semrules scenario file",
    **_record(
        {
            "format": _FORMAT,
            "units_file": _of("string", "Where named units are, from this file's folder. Default: the shipped ones."),
            **OWN,
            **_REFERENCES,
            "scenarios": _of("array", items=_record({**OWN, **_REFERENCES}, required=["title"]), minItems=1),
        }
    ),
    "if": {"required": ["scenarios"]},
    "else": {"required": ["title"]},
    "$defs": {"expect": _EXPECT, **SHARED},
}
UNITS: Schema = {
    **_HEAD,
    "title": "semrules units file",
    **_record(
        {"format": _FORMAT, "units": _of("object", additionalProperties=_unit("object", "", required=["unit_type"]))},
        required=["units"],
    ),
}


def files() -> dict[str, str]:
    named = {"scenario": SCENARIOS, "units": UNITS}
    return {f"{name}.schema.json": json.dumps(schema, indent=2) + "\n" for name, schema in named.items()}
