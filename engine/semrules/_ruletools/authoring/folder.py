"""Write a new rule set's folder, whole or not at all, and never over anything."""

from collections.abc import Callable, Mapping
from contextlib import ExitStack, suppress
from pathlib import Path

from semrules._errors import Fault, InputError, RulesError
from semrules._rules.files import HEAD
from semrules._rules.loading import load_rules


def write_rule_set(folder: Path, files: Mapping[str, str], digest: str) -> None:
    """The files stay only if they load, and to that hash."""
    try:
        if folder.exists() and not (folder.is_dir() and all(path.name.startswith(".") for path in folder.iterdir())):
            raise _refusal(folder, "there is something here already", "Name a new folder, or an empty one.")
        with ExitStack() as undo:
            # Without its head a folder is no rule set, so not even a power cut leaves one that lacks a table.
            for name in sorted(files, key=lambda name: name == HEAD):
                path = folder / name
                for parent in reversed(path.parents):
                    if not parent.is_dir():
                        parent.mkdir()
                        undo.callback(_quietly, parent.rmdir)
                with path.open("x", encoding="utf-8", newline="\n") as file:
                    undo.callback(_quietly, path.unlink)
                    file.write(files[name])
            if load_rules(folder).hash != digest:
                raise _refusal(
                    folder, "the rules would not read back the same", "Nothing was written. Please report it."
                )
            undo.pop_all()
    except OSError as error:
        hint = "Check that you may write there, and that the disk has room."
        raise _refusal(folder, f"cannot write the rule set: {error.strerror or error}", hint) from error
    except RulesError as error:
        refusal = Fault(file=str(folder), message="the rules would not load from here, so nothing was written")
        raise InputError([refusal, *error.faults]) from None


def _quietly(remove: Callable[[], None]) -> None:
    with suppress(OSError):
        remove()


def _refusal(folder: Path, message: str, hint: str) -> InputError:
    return InputError([Fault(file=str(folder), message=message, hint=hint)])
