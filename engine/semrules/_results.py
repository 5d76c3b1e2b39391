"""The output tables as records, named as their columns are. None is an empty cell."""

from collections.abc import Mapping
from datetime import datetime
from typing import Final, Literal

from attrs import field, fields, frozen

Outputs = Mapping[str, float | bool | str | None]

# The fields of DispatchQuantity that rows set. Every rule set has these outputs, whether or not it declares them.
STANDARD_OUTPUTS: Final[Mapping[str, Literal["number", "flag", "text"]]] = {
    "mode": "text",
    "maximisation_flag": "flag",
    "engineering_limit_mw": "number",
    "tolerance_over_mw": "number",
    "tolerance_under_mw": "number",
}
IN_FORCE: Final = ("profiled", "starts_run")  # the outcomes of an instruction that took effect


@frozen
class DispatchQuantity:
    """The energy that a unit was instructed to deliver in one period: the area under its instructed profile.

    `quantity_mwh` is None if it cannot be known, and `note` then says why.
    """

    unit_id: str
    period_start: datetime
    quantity_mwh: float | None
    average_mw: float | None
    note: str | None = None
    mode: str | None = None
    maximisation_flag: bool | None = None
    engineering_limit_mw: float | None = None
    tolerance_over_mw: float | None = None
    tolerance_under_mw: float | None = None

    @property
    def outputs(self) -> Outputs:
        """The further columns that the rule set declares, by name. Each is also an attribute."""
        return {}


@frozen
class ProfilePoint:
    """A corner of a unit's instructed profile, or of an acceptance's profile. Straight lines join the corners.

    `rule` is the rule that drew the line ending here. If `mw` is None, the level is unknown until the next corner.
    """

    unit_id: str
    profile: str  # "uninstructed" or "acceptance"
    code: str | None
    combination_code: str | None
    effective_time: datetime | None
    time: datetime
    mw: float | None
    rule: str | None = None


@frozen
class Acceptance:
    """The volume of one Bid Offer Acceptance in one price band and one period.

    `offer_mwh` is the volume above the profile of the acceptance before. `bid_mwh` is that below, and is negative.
    """

    unit_id: str
    period_start: datetime
    acceptance: int
    code: str
    combination_code: str | None
    effective_time: datetime
    band: int
    offer_mwh: float | None
    bid_mwh: float | None
    offer_price: float | None
    bid_price: float | None
    note: str | None = None

    @property
    def outputs(self) -> Outputs:
        """The further columns that the rule set declares, by name. Each is also an attribute."""
        return {}


@frozen
class DispatchQuantityWithOutputs(DispatchQuantity):
    """A row under a rule set that declares further columns."""

    outputs: Outputs = field(kw_only=True, hash=False)

    def __getattr__(self, name: str) -> float | bool | str | None:
        return _output(self, name)


@frozen
class AcceptanceWithOutputs(Acceptance):
    """A row under a rule set that declares further columns."""

    outputs: Outputs = field(kw_only=True, hash=False)

    def __getattr__(self, name: str) -> float | bool | str | None:
        return _output(self, name)


def _output(row: DispatchQuantity | Acceptance, name: str) -> float | bool | str | None:
    if name == "outputs" or name not in row.outputs:  # `outputs` itself is absent while a row is being unpickled
        raise AttributeError(f"this row has no column {name!r}", name=name, obj=row)
    return row.outputs[name]


def quantity_with(row: DispatchQuantity, outputs: Outputs) -> DispatchQuantity:
    own = {column.name: getattr(row, column.name) for column in fields(DispatchQuantity)}
    return DispatchQuantityWithOutputs(**own, outputs=outputs)


def acceptance_with(row: Acceptance, outputs: Outputs) -> Acceptance:
    own = {column.name: getattr(row, column.name) for column in fields(Acceptance)}
    return AcceptanceWithOutputs(**own, outputs=outputs)


@frozen
class Decision:
    """What became of one real or pseudo instruction, and the rule that decided it, named as `table/row`."""

    unit_id: str
    effective_time: datetime
    issue_time: datetime | None
    code: str
    combination_code: str | None
    target_level: float | None
    pseudo: bool
    file: str | None
    line: int | None
    outcome: str
    rule: str | None
    citation: str | None
    reason: str
    profiled_level: float | None = None
    rules_applied: tuple[str, ...] = ()


@frozen
class Imbalance:
    """A period in which the FPN plus the accepted volumes is not the Dispatch Quantity.

    This is an internal check of the calculation. It is not an imbalance in settlement, and has no price.
    """

    unit_id: str
    period_start: datetime
    fpn_mwh: float
    accepted_mwh: float
    quantity_mwh: float
    difference_mwh: float
    rule: str | None
    cause: str
