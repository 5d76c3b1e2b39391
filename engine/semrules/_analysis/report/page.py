"""Put a page together: a template, with its scripts, styles and data inside it."""

from base64 import b64encode
from collections.abc import Mapping
from hashlib import sha256
from pathlib import Path
from typing import Any

import jinja2
from attrs import frozen

from semrules._analysis.report.gathering import FleetTotals, Units
from semrules._analysis.report.packing import Packer
from semrules._formatting import printable
from semrules._run.day import Part
from semrules._run.run import Run
from semrules._time import minutes

_HERE = Path(__file__).parent
_PLOT_SCRIPTS = ("text", "curves", "axes", "drawing", "controls", "plot", "unit")


def environment(templates: Path) -> jinja2.Environment:
    """One in which the user's text stays text."""
    return jinja2.Environment(
        loader=jinja2.FileSystemLoader(templates),
        autoescape=True,
        undefined=jinja2.StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
        keep_trailing_newline=True,
        finalize=lambda value: printable(value) if type(value) is str else value,
    )


@frozen
class Assets:
    """Our own text, which a template marks as safe."""

    style: str
    script: str

    @property
    def policy(self) -> str:
        """The browser is to fetch nothing, and to run no script but this one."""
        digest = b64encode(sha256(self.script.encode()).digest()).decode()
        return f"default-src 'none'; style-src 'unsafe-inline'; img-src data:; script-src 'sha256-{digest}'"


def assets(*own: str) -> Assets:
    """The plot's files, and then a page's own. The scripts share one scope."""
    names = ["plot.css", *(f"{name}.js" for name in _PLOT_SCRIPTS), *own]
    texts = {name: (_HERE / "static" / name).read_text(encoding="utf-8") for name in names}
    style, script = ("\n".join(texts[name] for name in names if name.endswith(end)) for end in (".css", ".js"))
    return Assets(style, f'"use strict";\n{script}')


def page_data(packer: Packer, run: Run) -> dict[str, object]:
    """What static/text.js reads. Call it last, when the packer has met every rule."""
    return {"origin": run.start.timestamp(), "length": minutes(run.end) - minutes(run.start), "rules": packer.rules}


def _mwh(value: float | None) -> str:
    return "\u2013" if value is None else f"{value:z,.3f}"


class ReportPage:
    """Takes the parts of a run that was planned with detail."""

    def __init__(self, run: Run) -> None:
        self._run, self._packer = run, Packer(run.start)
        self._units, self._fleet = Units(run, self._packer), FleetTotals()

    def add(self, part: Part) -> None:
        self._units.add(part)
        if part.stages:
            self._fleet.add(part, part.stages.day)

    def html(self, record: Mapping[str, Any], summary: Mapping[str, Any]) -> str:
        """`record` and `summary` are what `profile --format json` prints."""
        pages = environment(_HERE / "templates")
        pages.filters.update(mwh=_mwh, count="{:,}".format, printable=printable)
        pages.policies["json.dumps_kwargs"] = {"separators": (",", ":")}
        return pages.get_template("report.html").render(
            run=self._run,
            record=record,
            summary=summary,
            totals={row["unit_id"]: row for row in summary["units"]},
            plots=self._units.plots,
            data={**page_data(self._packer, self._run), "fleet": self._fleet.packed(self._packer)},
            assets=assets("report.css", "fleet.js", "table.js", "report.js"),
        )
