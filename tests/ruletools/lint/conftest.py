import pytest


@pytest.fixture
def rules(rules_command):
    return rules_command
