import pytest

from semrules._input import read_tables

REQUIRED = {
    "units.csv": "unit_id,unit_type\nGU_1,generator\n",
    "instructions.csv": "unit_id,effective_time,code\n",
}


@pytest.fixture
def read(tmp_path):
    """Read these files beside the two required tables. A file given as None is left out."""

    def read(files, **options):
        for name, content in {**REQUIRED, **files}.items():
            if content is not None:
                (tmp_path / name).write_bytes(content if isinstance(content, bytes) else content.encode())
        return read_tables(tmp_path, **options)

    return read
