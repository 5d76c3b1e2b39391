"""`semrules.diff`, for the unit that diff_example.py describes."""

from concurrent.futures import ProcessPoolExecutor, ThreadPoolExecutor
from datetime import UTC, date, datetime
from pathlib import Path

import pytest

from diff_example import IGNORE, write_data
from rule_folders import write_rules
from semrules import InputError, RulesError, diff, load_rules, read_data

DAY = date(2024, 1, 15)


@pytest.fixture
def data(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    write_data()
    write_rules(Path("p"), t=IGNORE)
    return read_data("data")


def test_data_in_memory_gives_what_the_command_prints(invoke, data, capsys):
    with ThreadPoolExecutor(1) as thread:
        result = thread.submit(diff, load_rules("npdr-draft"), Path("p"), data, day=DAY).result()
    rendered = {"text": result.to_text(), "markdown": result.to_markdown(), "json": result.to_json()}
    rendered["html"] = result.to_html()
    assert tuple(capsys.readouterr()) == ("", "")
    assert (result.ok, len(result.impact.differences), result.changes[0].id) == (False, 28, "new")
    for form, text in rendered.items():
        assert invoke(f"diff npdr-draft p --data data --day {DAY} --format {form}").out == text


def test_workers_find_the_same_over_several_days(data):
    window = {"start": date(2024, 1, 14), "end": DAY}
    with ProcessPoolExecutor(1) as pool:
        shared = diff("npdr-draft", "p", data, units=iter(["G"]), executor=pool, **window)
    assert shared.to_json() == diff("npdr-draft", "p", "data", **window).to_json()


def test_without_data_nothing_is_counted(data):
    assert diff("p", "p").ok
    result = diff("npdr-draft", "p")
    assert (result.ok, result.impact, result.changes[0].decided) == (False, None, None)


def test_times_with_no_offset_are_in_the_zone_given(data):
    window = {"start": datetime(2024, 1, 15, 10), "end": datetime(2024, 1, 15, 11)}
    impact = diff("npdr-draft", "npdr-draft", data, timezone="Europe/Paris", **window).impact
    assert impact.start == datetime(2024, 1, 15, 9, tzinfo=UTC)


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ({"day": DAY}, "day has no use without data"),
        ({"data": [1]}, "data is of type list"),
        ({"data": "data", "day": "2024-01-15"}, "day is of type str"),
        ({"data": "data", "top": -1}, "top is -1"),
        ({"data": "nowhere"}, "nowhere"),
    ],
)
def test_bad_arguments(data, arguments, message):
    with pytest.raises(InputError, match=message):
        diff("npdr-draft", "npdr-draft", **arguments)


def test_rules_of_another_type_are_refused():
    with pytest.raises(RulesError, match="new is of type NoneType"):
        diff("npdr-draft", None)
