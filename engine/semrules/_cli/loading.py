"""Load rules for a command, and at once name any of their files that are not read."""

import os
from collections.abc import Mapping

from semrules._cli.faults import warn_once
from semrules._rules import loading


def load_rules(
    rules: str | os.PathLike[str] | None = None, *, parameters: Mapping[str, float | None] | None = None
) -> loading.RuleSet:
    loaded = loading.load_rules(rules, parameters=parameters)
    warn_once(loading.warnings_of([loaded]))
    return loaded
