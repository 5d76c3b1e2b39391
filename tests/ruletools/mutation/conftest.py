import pytest

import semrules
from semrules._ruletools.mutation.mutants import mutants_of


@pytest.fixture(scope="session")
def rules():
    return semrules.load_rules("npdr-draft")


@pytest.fixture(scope="session")
def mutants(rules):
    return {mutant.id: mutant for mutant in mutants_of(rules._compiled)}
