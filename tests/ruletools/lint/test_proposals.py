"""Each example proposal is clean, and an ordinary slip in it is caught."""

import re
import shutil
from pathlib import Path

import pytest

import semrules

PROPOSALS = Path(__file__).parents[3] / "fixtures" / "proposals"
# For each: the text to change, what it becomes, and part of the message that must follow.
SLIPS = {
    "battery-ramps": ("    before: below-zero\n", "", "'below-zero' .* comes first and takes all its cases"),
    "bids-within-availability": ("id: bid\n", "id: bids\n", "no row 'bids' to amend in 'volumes'. Did you mean 'bid'"),
    "close-to-previous": ("[previous_acceptance]", "[previous_acceptence]", "Did you mean 'previous_acceptance'"),
    "dwell-either-way": ("when: level", "when: unit.unit_type == 'wind' and level", "never use this table"),
    "fast-ramp": ("fast_ramp_rate, fast_rate)", "fast_ramp_rate, 20)", "no row uses the parameter 'fast_rate'"),
    "imbalance-value": ("uninstructed_value: uninstructed_mwh * imbalance_price", "", "no row sets the output"),
    "limits-on-generators": ("!= 'generator'", "!= 'wind'", "ignored or"),
    "meter-as-dispatched": ("'demand_side'", "'supplier'", "never use this table, by 'no-plant'"),
    "nearer-edge": ("when: inside(", "when: target > 9 and target < 9 and inside(", "its condition cannot hold"),
    "no-pisp": ("table: pseudo-codes\nremove: [pisp]", "table: pseudo-codes", "no row creates the pseudo .* PISP"),
    "precedence-and-merge": ("before: ended-by-mxof", "after: nothing-to-end", "'nothing-to-end' .* comes first"),
    "ramped-renewables": ("motion: trajectories", "motion: steps", "renewables-up can never apply: the units"),
    "smallest-mwof": ("keep: least", "keep: greatest", "does just what the inherited row"),
    "third-limit": ("like: CURL, ", "", "no row opens an acceptance for SURP"),
}


def complaints(folder):
    try:
        findings = semrules.lint(folder).findings
    except semrules.RulesError as error:
        return list(error.faults)
    return [finding.fault for finding in findings if finding.severity in ("fault", "warning", "undecided")]


@pytest.mark.parametrize("name", sorted(path.parent.name for path in PROPOSALS.glob("*/ruleset.yaml")))
def test_it_is_clean(name):
    assert complaints(PROPOSALS / name) == []


@pytest.mark.parametrize("name", SLIPS)
def test_a_slip_is_caught(name, tmp_path):
    old, new, message = SLIPS[name]
    folder = shutil.copytree(PROPOSALS / name, tmp_path / name)
    (file,) = (file for file in folder.glob("*.yaml") if old in file.read_text())
    file.write_text(file.read_text().replace(old, new))
    assert re.search(message, "\n".join(map(str, complaints(folder))))
