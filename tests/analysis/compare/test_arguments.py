import pytest

import semrules


def test_units_of_the_wrong_type_are_refused_as_in_the_other_calls(tmp_path):
    with pytest.raises(semrules.InputError, match="units is of type int"):
        semrules.compare(tmp_path, tmp_path, units=5)
