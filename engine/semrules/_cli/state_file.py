"""The file that `--state` names."""

import os
from pathlib import Path

from semrules._run.state import STATE_BYTES, check_state_size


def read_state_file(path: Path) -> bytes:
    """Raises OSError, or InputError if the file is beyond the limit."""
    with path.open("rb") as file:
        check_state_size(os.fstat(file.fileno()).st_size, str(path))
        content = file.read(STATE_BYTES + 1)  # a pipe does not tell its size
    check_state_size(len(content), str(path))
    return content
