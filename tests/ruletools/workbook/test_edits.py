"""Each edit in a workbook gives the least YAML that says it."""

import pytest

from rule_folders import write_rules
from rule_workbooks import Book, documents
from semrules import InputError, load_rules
from semrules._ruletools.authoring.folder import write_rule_set

WORDING = {"says": "A test.", "cites": "A test"}


@pytest.fixture
def book():
    return Book()


@pytest.fixture
def loaded(tmp_path):
    def load(proposal):
        write_rule_set(tmp_path / "proposal", proposal.files, proposal.hash)
        return load_rules(tmp_path / "proposal")._compiled.text

    return load


@pytest.mark.parametrize(
    ("table", "row", "heading", "text", "amendment"),
    [
        ("pseudo", "psyn", "then.at", "arrival", {"then": {"at": "arrival"}}),
        ("pseudo", "pmwo", "when", "", {"remove": ["when"]}),
        ("pseudo", "pmxn", "then.close_to", "{profile_of: MXON}", {"then": {"close_to": [{"profile_of": "MXON"}]}}),
        ("moves", "trip", "then.move.by", "", {"remove": ["then.move"]}),
        ("moves", "sct", "then.set", "target = 1.5", {"then": {"set": {"target": 1.5}}}),
        ("sequence", "late-fail", "match.code", "['FAIL', TRIP]", {"match": {"code": ["FAIL", "TRIP"]}}),
        ("sequence", "late-fail", "match.before_window", "False", {"match": {"before_window": False}}),
    ],
)
def test_one_cell_gives_one_change(book, table, row, heading, text, amendment):
    book.put(table, row, heading, text)
    proposal = book.proposal()
    assert documents(proposal) == {table: {"amend": [{"id": row, **amendment}]}}
    assert [(change.kind, change.ref) for change in proposal.changes] == [("changed", f"{table}/{row}")]
    assert proposal.warnings == ()


def test_another_layout_is_no_change(book):
    book.put("moves", "desy-reaches-zero", "when", " target!=0\n")
    book.put("moves", "pgen", "match.code", "MWOF\nPGEN")
    book.sheets["moves"] = [row[::-1] for row in book.sheets["moves"]]
    book.sheets["pseudo"].insert(3, [""])
    proposal = book.proposal()
    assert (proposal.changes, documents(proposal), proposal.hash) == ((), {}, proposal.base.hash)


def test_rows_are_added_removed_and_moved_as_little_as_can_be(book):
    rows = book.sheets["precedence"]
    rows.append(rows.pop(1))  # the TRIP, which passes nine others
    book.add("sequence", "new", {**WORDING, "match.code": "MWOF", "then.warn": "true"}, before="late-fail")
    book.sheets["sequence"].remove(book.row("sequence", "repeated-desy"))
    new = {"id": "new", "before": "late-fail", **WORDING, "match": {"code": "MWOF"}, "then": {"warn": True}}
    assert documents(book.proposal()) == {
        "precedence": {"rows": [{"id": "trip", "after": "fail"}]},
        "sequence": {"remove": ["repeated-desy"], "rows": [new]},
    }


def test_the_order_of_actions_is_shown_and_can_be_changed(book, loaded):
    assert "set, add_label" in book.row("moves", "pgen")
    book.put("moves", "pgen", "action_order", "add_label, set")
    cells = {**WORDING, "then.set": "target = 1", "then.remember": "last_mwof_level = target"}
    book.add("moves", "new", {**cells, "action_order": "remember"})
    proposal = book.proposal()
    assert {change.ref for change in proposal.changes} == {"moves/pgen", "moves/new"}
    actions = {row.id: list(row.data["then"]) for row in loaded(proposal).tables["moves"].rows}
    assert (actions["pgen"], actions["new"]) == (["add_label", "set"], ["remember", "set"])


def test_parameters_declarations_and_tables_are_changed_and_added(book, loaded):
    book.put("Parameters", "lag_time", "value", "2")
    book.put("Parameters", "spinning_level", "value", "Not given")
    book.put("Parameters", "fail_window", "says", "Reworded.")
    book.add("Parameters", "site", {"value": '"10"', "reading": "1, 2"})
    book.add("Declared unit data", "export_limit", {"type": "number"})
    book.put("Declared inputs", "currency", "values", 'EUR, GBP, "A, B"')
    book.put("Tables", "lag", "title", "Delay")
    book.add("Tables", "site-limits", {"kind": "validation", "every_match": "true"})
    book.sheets["site-limits"] = [["id", "says", "cites", "then.set"], ["cap", *WORDING.values(), "target = 5"]]
    book.add("order", "site-limits", {**WORDING, "apply": "site-limits"})
    proposal = book.proposal()
    written = documents(proposal)
    assert written[None]["parameters"] == {
        "lag_time": 2,
        "fail_window": {"value": 60, "says": "Reworded."},
        "spinning_level": None,
        "site": {"value": "10", "reading": [1, 2]},
    }
    assert written[None]["unit_data"] == {"export_limit": {"type": "number"}}
    assert written["lag"] == {"title": "Delay"}
    text = loaded(proposal)
    assert text.inputs["currency"].data["values"] == ["EUR", "GBP", "A, B"]
    site = text.tables["site-limits"]
    assert (site.every_match, site.rows[0].data["then"]) == (True, {"set": {"target": 5}})


def test_a_table_whose_name_excel_would_refuse_gets_another_title(tmp_path):
    names = ["history", "a-name-that-is-longer-than-excel-allows-1", "a-name-that-is-longer-than-excel-allows-2"]
    row = "{id: one, says: A test., cites: A test, columns: to_mw, when: value > 1, then: {severity: error}}"
    files = {name: f"table: {name}\nkind: fpn-checks\nrows: [{row}]" for name in names}
    folder = write_rules(tmp_path / "mine", **files)
    book = Book(folder)
    book.put("history (2)", "one", "when", "value > 2")
    book.put("a-name-that-is-longer-than- (2)", "one", "when", "value > 3")
    assert [change.table for change in book.proposal(str(folder)).changes] == [names[2], names[0]]


def test_another_base_is_refused_unless_its_differences_are_to_be_undone():
    book = Book("mod-15-18")
    with pytest.raises(InputError, match="came from mod-15-18, and npdr-draft is another rule set"):
        book.proposal("npdr-draft")
    proposal = book.proposal("npdr-draft", other_base=True)
    assert "undoes its differences" in proposal.warnings[0]
    assert "pseudo/pisp" in {change.ref for change in proposal.changes}


def test_a_base_that_was_edited_after_the_export_is_refused(tmp_path):
    book = Book(folder := write_rules(tmp_path / "mine"))
    write_rules(folder, "parameters: {lag_time: {value: 0, says: Only the wording changes.}}")
    with pytest.raises(InputError, match="mine has changed since"):
        book.proposal(str(folder))


def test_a_later_format_is_refused(book):
    book.sheets["Origin"][0][2] = "2"
    with pytest.raises(InputError, match=r"in format 2, and this release reads up to 1\. Upgrade"):
        book.proposal()
