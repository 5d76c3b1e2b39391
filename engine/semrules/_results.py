"""The output tables as records, named as their columns are. None is an empty cell."""

from datetime import datetime

from attrs import frozen


@frozen
class DispatchQuantity:
    """The area under the Uninstructed Imbalance profile in one period."""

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


@frozen
class ProfilePoint:
    """A corner of a profile. `rule` drew the line that ends here. With no `mw`, the level is unknown from here."""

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
    """The volume of one Bid Offer Acceptance in one band and period."""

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


@frozen
class Decision:
    """The fate of one instruction, real or pseudo. Rules are named `table/row`."""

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
    """A period in which the FPN plus the accepted volumes is not the Dispatch Quantity."""

    unit_id: str
    period_start: datetime
    fpn_mwh: float
    accepted_mwh: float
    quantity_mwh: float
    difference_mwh: float
    rule: str | None
    cause: str
