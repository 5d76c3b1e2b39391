"""The reports to fetch and where the service has them, as rules/semo-reports.yaml lists them."""

import yaml
from attrs import frozen
from cattrs import Converter

from semrules._shipped import rules_folder


@frozen
class DocumentSource:
    """XML documents whose names start with `documents`: one for each day, or one for each period."""

    documents: str
    each_period: bool = False


@frozen
class TableSource:
    """A table that is served as pages of JSON. The field named by `time`, or else by `date`, gives a row's day."""

    table: str
    time: str = ""
    date: str = ""
    filters_time: bool = True


@frozen
class Report:
    """One report. Its `id` starts the names of its files, and its `sources` are tried in order for each day."""

    id: str
    title: str
    due: tuple[str, ...]  # rows of the timetable: when it first comes out, then each time that it is revised
    sources: tuple[DocumentSource | TableSource, ...]
    trading_days: bool = False  # otherwise its days run from local midnight
    days_before: int = 0  # fetched as well as the window's
    history: bool = False  # in place of `days_before`, as many as --history says
    by_unit: bool = True  # its rows name a unit
    nearest_day: bool = False  # another day's report may stand in
    needed: bool = False  # no day can be profiled without it
    published: bool = False  # it holds results, not input
    unless: str = ""  # a revision, whose days are not fetched of this report
    for_units_not_in: str = ""  # a better report, whose units are left out of this one


@frozen
class Service:
    """The service's address, the days for which it is sure to keep a report, and the reports."""

    url: str
    kept_days: int
    reports: tuple[Report, ...]


def load_service() -> Service:
    written = yaml.safe_load((rules_folder() / "semo-reports.yaml").read_text(encoding="utf-8"))
    return Converter(forbid_extra_keys=True).structure(written, Service)
