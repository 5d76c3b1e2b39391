"""Whatever is in a workbook takes effect, is a fault in a named cell, or is named as not used."""

import pytest

from rule_workbooks import Book, documents
from semrules import InputError


def faults_of(book):
    with pytest.raises(InputError) as caught:
        book.proposal()
    return [str(fault) for fault in caught.value.faults]


def test_all_faults_come_together_and_each_names_its_cell():
    book = Book()
    book.add("level", "new", {"cites": "A test", "then.warn": "true"})
    book.add("Tables", "extra", {"cites": "A test"})
    mistakes = [
        ("pseudo", "psyn", "then.at", "arival", "Did you mean 'arrival'?"),
        ("pseudo", "psyn", "when", "target >", "not a valid expression"),
        ("pseudo", "pmwo", "when", "\u2018starts-generating\u2019 not in labels", "curly quotes"),
        ("pseudo", "pdes", "then.create", "PDEZ", "unknown code 'PDEZ'"),
        ("pseudo", "pdes", "reading", "one", "`reading` is 'one'"),
        ("sequence", "late-fail", "when", "SYNC' in earlier_codes", "type a space before it"),
        ("sequence", "repeated-desy", "then.outcome", "ignor", "Did you mean 'ignore'?"),
        ("sequence", "repeated-desy", "match.code", "DESSY", "Did you mean 'DESY'?"),
        ("sequence", "repeated-sync", "then.warn", "yes", "must be true or false"),
        ("sequence", "failed-start", "look_back.within", "", "'within' is missing"),
        ("moves", "sct", "then.set", "target 5", "Write NAME = VALUE"),
        ("moves", "pump", "then.set", "target = 1\ntarget = 2", "given twice"),
        ("moves", "trip", "action_order", "mov", "Did you mean 'move'?"),
        ("level", "new", "says", "", "'says' is missing"),
        ("level", "new", "when", "nonsense > 1", "nonsense"),
        ("Parameters", "lag_time", "value", "2 minutes", "must be a plain number"),
        ("Parameters", "fail_window", "value", "", "'value' is missing"),
        ("Parameters", "settlement_period", "value", "-7", "settlement_period cannot be -7"),
        ("Declared inputs", "currency", "per", "week", "cannot be 'week'"),
        ("Tables", "lag", "kind", "pseudo", "cannot be 'pseudo'"),
        ("Tables", "extra", "kind", "validaton", "Did you mean 'validation'?"),
    ]
    cells = [book.put(*mistake[:4]) for mistake in mistakes]
    faults = faults_of(book)
    for (sheet, _, heading, _, words), cell in zip(mistakes, cells, strict=True):
        place = f"book.xlsx[{sheet}]:{cell.lstrip('ABCDEFGHIJKLMNOPQRSTUVWXYZ')}: cell {cell} ({heading}): "
        assert any(fault.startswith(place) and words in fault for fault in faults), (place, faults)
    assert len(faults) == len(mistakes), faults


def test_faults_in_the_layout():
    book = Book()
    book.sheets["lag"].append(list(book.sheets["lag"][1]))
    book.sheets["lag"].append(["", "A row with no id."])
    book.sheets["my moves"] = book.sheets.pop("moves")
    book.sheets["warmth"].pop(0)
    book.sheets["pseudo"][0][1] = "Meaning"
    book.put("start", book.sheets["start"][1][0], "then.levl", "1")
    book.put("level", book.sheets["level"][1][0], "WHEN", "true")
    wanted = {
        "[lag]:4: cell A4 (id)": "used twice, first in row 2",
        "[lag]:5: cell A5 (id)": "has no id",
        "[level]:1": "the heading 'when' is also in",
        "[my moves]": "These sheets are missing: moves",
        "[pseudo]:1: cell B1": "unknown column 'Meaning'",
        "[start]:1": "Did you mean 'then.level'?",
        "[warmth]:1": "no heading 'id'",
    }
    for fault, (place, words) in zip(faults_of(book), wanted.items(), strict=True):
        assert fault.startswith(f"book.xlsx{place}") and words in fault


def test_a_row_that_an_edit_breaks_is_named_though_it_was_not_edited():
    book = Book()
    book.sheets["pseudo-codes"].remove(book.row("pseudo-codes", "pdes"))
    cell = book.put("pseudo", "pdes", "then.create", "PDES")
    assert any("[pseudo]" in fault and f"cell {cell} (then.create)" in fault for fault in faults_of(book))


def test_what_is_not_used_is_named_and_changes_nothing():
    book = Book()
    book.put("lag", "no-lag", "my notes", "Ask about this.")
    book.sheets["warmth"].insert(0, ["A title"])
    when = book.sheets["pseudo"][0].index("when")
    book.sheets["pseudo"] = [row[:when] + row[when + 1 :] for row in book.sheets["pseudo"]]
    book.sheets["Parameters"].remove(book.row("Parameters", "lag_time"))
    book.put("Parameters", "fail_window", "unit", "")
    book.sheets["Declared outputs"].append(book.sheets["Declared outputs"].pop(1))
    book.sheets["About"][0][1] = "another name"
    book.sheets["Workings"] = [["1"]]
    wanted = {
        "lag": "the unknown columns 'my notes'",
        "warmth": "under no heading are not used: A1",
        "pseudo": "deleted columns are left as they were: when",
        "Parameters]: a": "cannot remove these, so they stay: lag_time",
        "Parameters]:8": "cannot empty this cell, so it stays 'minutes'",
        "Declared outputs": "the order of the rows is not used",
        "About": "only a guide",
        "Workings": "this sheet is not used",
    }
    proposal = book.proposal()
    assert documents(proposal) == {}
    assert len(proposal.warnings) == len(wanted)
    for sheet, words in wanted.items():
        assert any(line.startswith(f"book.xlsx[{sheet}") and words in line for line in proposal.warnings), sheet


def test_a_deleted_sheet_leaves_its_table_as_it_was():
    book = Book()
    del book.sheets["targets"]
    proposal = book.proposal()
    assert documents(proposal) == {}
    assert proposal.warnings == (
        "book.xlsx[targets]: the sheet is missing, so what it would hold stays as in npdr-draft.",
    )


def test_a_row_typed_below_one_that_takes_every_case_is_warned_of():
    cells = {"says": "A DESY lags.", "cites": "A test", "match.code": "DESY", "then.lag": "3"}
    below, above = Book(), Book()
    below.add("lag", "late-stop", cells)
    above.add("lag", "late-stop", cells, before="lag")
    (warning,) = below.proposal().warnings
    assert warning.startswith("book.xlsx[lag]:4: cell A4 (id): lag/late-stop can never apply: 'lag'")
    assert above.proposal().warnings == ()


def test_a_new_parameter_typed_with_its_unit_is_a_fault_in_its_own_cell():
    book = Book()
    book.add("Parameters", "least_hold", {})
    cell = book.put("Parameters", "least_hold", "value", "15 min")
    book.put("pseudo", "pmwo", "then.at", "arrival + least_hold")
    book.put("pseudo", "psyn", "when", "target > least_hold")
    (fault,) = faults_of(book)
    assert fault.startswith("book.xlsx[Parameters]")
    assert f"cell {cell} (value): least_hold is the text '15 min', but rows use it as a number" in fault
