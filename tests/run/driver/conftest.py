from datetime import date

import pytest

from market import write_market


@pytest.fixture(scope="session")
def market(tmp_path_factory):
    """Five days of a small market, over the spring clock change."""
    folder = tmp_path_factory.mktemp("market")
    write_market(folder, 5, dispatchable=8, wind=6, first=date(2024, 3, 29))
    return folder
