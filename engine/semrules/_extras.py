"""Libraries that are installed only with an extra."""

from importlib.util import find_spec

from semrules._errors import Fault, InputError


def install_hint(library: str, extra: str) -> str:
    return f'Install it with: pip install {library} (or, in a clone of semrules, pip install ".[{extra}]")'


def need(library: str, extra: str, purpose: str) -> None:
    """Raises InputError, which says what to install, unless the library is there."""
    if find_spec(library) is None:
        hint = install_hint(library, extra)
        raise InputError([Fault(message=f"{purpose} needs {library}, which is not installed", hint=hint)])
