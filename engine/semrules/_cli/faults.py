"""Print faults and warnings briefly."""

from collections.abc import Sequence

from semrules._cli.terminal import print_json, reporting, tell
from semrules._errors import Fault, fault_document
from semrules._fault_lines import grouped
from semrules._formatting import counted

FORMAT_VERSION = 1


def report(faults: Sequence[Fault], *, as_json: bool) -> None:
    total = f"Stopped: {counted(len(faults), 'fault')}."
    if as_json:
        print_json({"format_version": FORMAT_VERSION, "faults": [fault_document(fault) for fault in faults]})
        tell(total)
    else:
        lines = list(grouped(faults))
        tell(*lines, total + (" Use --format json to list them all." if len(lines) < len(faults) else ""))


def warn_once(warnings: Sequence[str]) -> None:
    """Give warnings that the command's results may hold too."""
    warn(warnings)
    reporting().warned.update(warnings)


def warn(warnings: Sequence[str]) -> None:
    given = tuple(reporting().warned)
    warnings = [warning for warning in warnings if not warning.endswith(given)]  # a comparison adds the version
    lines = list(grouped([Fault(message=f"Warning: {warning}") for warning in warnings]))
    if len(lines) < len(warnings):
        lines.append(f"Use --format json to list all {len(warnings):,} warnings.")
    tell(*lines)
