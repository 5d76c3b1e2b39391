"""The stored schemas follow the code. Run this file to write them again."""

import json

import pytest
from jsonschema import Draft202012Validator

from semrules._ruletools.scenarios.loading import shipped_folder
from semrules._ruletools.scenarios.schema import files


@pytest.mark.parametrize("name", files())
def test_the_stored_schema_is_current_and_valid(name):
    stored = (shipped_folder() / name).read_text(encoding="utf-8")
    assert stored == files()[name], f"Run: python {__file__}"
    Draft202012Validator.check_schema(json.loads(stored))


if __name__ == "__main__":
    for name, text in files().items():
        (shipped_folder() / name).write_text(text, encoding="utf-8")
