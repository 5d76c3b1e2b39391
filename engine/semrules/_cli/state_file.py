"""Read the file that `--state` names."""

import os
from collections.abc import Callable
from hashlib import sha256
from pathlib import Path
from typing import TypeVar

from semrules._errors import Fault, SemrulesError
from semrules._run.state import STATE_BYTES, check_state_size

_State = TypeVar("_State")


def read_state(
    path: Path | None, parse: Callable[[bytes, str], _State], hint: str, faults: list[Fault]
) -> tuple[_State | None, dict[str, str] | None]:
    """The state, and what run.json says of it. `parse` takes the content and the file's name."""
    if path is None:
        return None, None
    try:
        with path.open("rb") as file:
            check_state_size(os.fstat(file.fileno()).st_size, str(path))
            content = file.read(STATE_BYTES + 1)  # a pipe does not tell its size
        check_state_size(len(content), str(path))
        return parse(content, path.name), {"file": path.name, "sha256": sha256(content).hexdigest()}
    except (OSError, UnicodeDecodeError) as error:
        cause = error.strerror if isinstance(error, OSError) else "it is not UTF-8 text"
        faults.append(Fault(file=str(path), message=f"cannot read the state: {cause}", hint=hint))
    except SemrulesError as error:
        faults += error.faults
    return None, None
