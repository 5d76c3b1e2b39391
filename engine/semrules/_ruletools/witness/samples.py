"""The invented plant that scenarios start from. It is data, since the engine knows no number from the market."""

from collections.abc import Mapping
from functools import cache

import yaml
from attrs import frozen

from semrules._records import Value
from semrules._shipped import rules_folder


@frozen
class Samples:
    always: Mapping[str, Value]
    sometimes: tuple[Mapping[str, Value], ...]
    levels: tuple[float, ...]
    offers: tuple[tuple[float, float, float], ...]  # MW, incremental price, decremental price


@cache
def samples() -> Samples:
    data = yaml.safe_load((rules_folder() / "witness-units.yaml").read_text(encoding="utf-8"))
    return Samples(data["always"], tuple(data["sometimes"]), tuple(data["levels"]), tuple(map(tuple, data["offers"])))
