"""The engine knows no instruction code: renaming them all, in the rules and in the data, changes no number."""

import re
from datetime import date

import attrs
import pytest
from hypothesis import HealthCheck, given, settings

import random_data
import semrules
from semrules._cli import main
from semrules._shipped import fixtures_folder

REAL = "SYNC MWOF DESY GOOP PGEN PUMP SCT SCP TRIP WIND LOCL LCLO CURL CRLO MXON MXOF FAIL"
PSEUDO = "PSYN PMWO PDES PPGE PMXN PMXF POFF PCOD PISP"
# The new names sort in the opposite order, so a tie that is broken alphabetically shows.
NEW = {code: f"X{n:02}" for n, code in enumerate(sorted(f"{REAL} {PSEUDO}".split(), reverse=True))}
CODE = re.compile(rf"\b({'|'.join(NEW)})\b")
TABLES = ("dispatch_quantities", "profiles", "acceptances", "decisions", "imbalances")


@pytest.fixture(scope="module", params=["appendix-p-2007", "part-b-v20", "mod-15-18", "npdr-draft"])
def both(request, tmp_path_factory):
    """A shipped rule set, and its export with every code renamed."""
    folder = tmp_path_factory.mktemp("renamed") / "rules"
    assert main(["rules", "export", request.param, str(folder)]) == 0
    for file in folder.glob("*.yaml"):
        file.write_text(CODE.sub(lambda found: NEW[found[0]], file.read_text(encoding="utf-8")), encoding="utf-8")
    return semrules.load_rules(request.param), semrules.load_rules(folder)


def renamed(row):
    return attrs.evolve(row, **{key: NEW[old] for key in ("code", "combination_code") if (old := getattr(row, key, 0))})


def without_prose(row):
    return attrs.asdict(row, filter=lambda field, _: field.name not in ("reason", "citation", "cause"))


def compare(both, data, **window):
    before = semrules.profile(data, both[0], **window)
    after = semrules.profile(attrs.evolve(data, instructions=map(renamed, data.instructions)), both[1], **window)
    assert before.dispatch_quantities
    for table in TABLES:
        expected = [without_prose(renamed(row)) for row in getattr(before, table)]
        found = [without_prose(row) for row in getattr(after, table)]
        # Decisions at one time may be listed by name, which is no change to any of them.
        assert sorted(found, key=repr) == sorted(expected, key=repr), table


def test_the_example_day_is_unchanged(both):
    compare(both, semrules.read_data(fixtures_folder() / "market-day"), day=date(2024, 1, 15))


@settings(derandomize=True, max_examples=40, database=None, deadline=None, suppress_health_check=list(HealthCheck))
@given(data=random_data.markets())
def test_colliding_instructions_are_unchanged(both, data):
    compare(both, data, start=random_data.START, end=random_data.END)


def test_the_old_codes_are_unknown_afterwards(both):
    with pytest.raises(semrules.InputError, match="MWOF"):
        semrules.profile(semrules.read_data(fixtures_folder() / "market-day"), both[1], day=date(2024, 1, 15))
