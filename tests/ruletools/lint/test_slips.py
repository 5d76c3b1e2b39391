"""An analyst's ordinary mistakes. They are in one rule set where they cannot affect each other, to load it once."""

import pytest

import semrules
from rule_folders import NAMED, faults_of, write_rules

WARN, RATE = "then: {warn: true}", "then: {above: 0, rates: [5]}"
MSG = "unit.minimum_stable_generation"
NOT_RAMPING = ("under-limits", "follows-its-fpn", "beyond-control")
# Table: for each row, its id, its keys, the check that finds it (or None if it is sound), and the rows that it names.
ROWS = {
    "trajectories": [
        ("charging", "when: unit.storage, then: {up_to: 0, rates: [5]}", "unreachable", "below-zero"),
        ("falling", f"match: {{direction: down}}, {RATE}", "unreachable", "ramp-down", "deload"),
        ("rising", f"match: {{direction: up}}, {RATE}", "unreachable", "load-hot", "load-warm", "load-cold", "ramp-up"),
        ("gusts", f"after: below-zero, when: unit.unit_type == 'wind', {RATE}", "never-reached", *NOT_RAMPING),
        ("upside-down", "before: ramp-up, then: {above: 100, up_to: 50, rates: [5]}", "never-holds"),
        ("block-unload", "match: {direction: down}, then: {block_load: 5}", "never-reached"),
        ("top-end", "before: ramp-up, match: {direction: up}, then: {above: 300, rates: [5]}", None),
        ("held", f"before: ramp-up, match: {{code: PSYN}}, {RATE}", None),
    ],
    "level": [("battery", f"when: unit.unit_type == 'battery', {WARN}", "never-reached")],
    "storage-level": [("thermal", f"when: unit.unit_type == 'generator', {WARN}", "never-reached")],
    "suitability": [("early", f"match: {{labels: keeps-its-mwof}}, {WARN}", "never-reached", "sync-beyond-msg")],
    "targets": [
        (
            "solar-start",
            f"match: {{code: SYNC}}, when: unit.unit_type == 'solar', {WARN}",
            "never-reached",
            "stepwise-units-do-not-start-or-stop",
        ),
        ("supplier", f"when: unit.unit_type == 'supplier', {WARN}", "never-reached", "no-plant"),
        ("wind-store", f"when: unit.unit_type == 'wind' and unit.storage, {WARN}", "never-reached"),
        ("late", f"when: time_of_day > 2200, {WARN}", "never-reached"),
        ("mwof-above-maximun", f"match: {{code: MWOF}}, {WARN}", "near-id", "mwof-above-maximum"),
        ("mxon-above-maximum", f"match: {{code: MXON}}, {WARN}", None),
        # A generator that is not dispatchable takes limits, and a column of the proposal's may be given for any unit.
        ("curtailed", f"match: {{code: CURL}}, when: unit.unit_type == 'generator', {WARN}", None),
        ("fast", f"when: unit.fast and unit.unit_type == 'generator', {WARN}", None),
    ],
    "unit-data": [("fast", "when: unit.storage, then: {set: {fast: true}}", None)],
    "moves": [
        ("exempt", "match: {code: MWOF}, then: {}", "idle-action"),
        ("lift", "match: {code: CRLO}, then: {release: [CRLO]}, after: curtailment-ends", "idle-action"),
    ],
    "maximisation": [("ended-by-stopping", f"match: {{code: SCT}}, {WARN}", "reused-id")],
    "largest-mwof": [
        (
            "smallest",
            "match: {code: MWOF}, then: {keep: least, of: target}",
            "unreachable",
            "latest-mwof",
            "largest-mwof",
        )
    ],
    "acceptances": [("spinning", "match: {code: SCP}, then: {until_next_entry: true}", "never-reached", "scp")],
    "pseudo": [
        ("chain", "match: {trigger: instruction, code: PDES}, then: {create: PMXF, hold: 0}", "never-reached"),
        ("storage-pisp", "match: {trigger: period_boundary}, then: {create: PISP, hold: 0}", "overlap", "pisp"),
    ],
    "cancellation": [
        ("keep-pcod", "before: same-time, match: {pseudo: PCOD}, then: {outcome: keep}", "never-reached"),
        ("keep-pmwo", "after: overtaken, match: {pseudo: PMWO}, then: {outcome: keep}", "unreachable", "overtaken"),
    ],
    "prices": [
        (
            "paid-limits",
            "before: free-limits, match: {code: CURL}, then: {offer_price: 5},"
            " when: not unit.dispatchable and not unit.priority_dispatch and unit.controllable",
            "overlap",
            "free-limits",
        )
    ],
    "profiling": [("sun", "when: unit.unit_type == 'solar', then: {motion: steps}", "unreachable", "beyond-control")],
    "balance": [("any-gap", "match: {arises_in: volumes}, then: {accounts_for: gap}", None)],
}
HEAD = "unit_data: {fast: {type: flag}, spare: {type: number}}\nmemory: {forgotten: {type: flag}}"


def table_file(table, rows):
    return f"table: {table}\nrows:\n" + "".join(f"  - {{id: {name}, {NAMED}, {keys}}}\n" for name, keys, *_ in rows)


def amendment(table, *rows):
    return f"table: {table}\namend:\n" + "".join(f"  - {{{row}}}\n" for row in rows)


def shown(folder):
    """The findings that the command would show, bar the rows that are marked unreachable."""
    return [one for one in semrules.lint(folder).findings if one.severity not in ("settled", "marked")]


@pytest.fixture(scope="module")
def findings(tmp_path_factory):
    files = {table: table_file(table, rows) for table, rows in ROWS.items()}
    return shown(write_rules(tmp_path_factory.mktemp("slips") / "p", HEAD, **files))


@pytest.mark.parametrize(
    ("table", "row"), [pytest.param(table, row, id=f"{table}/{row[0]}") for table, rows in ROWS.items() for row in rows]
)
def test_each_row(findings, table, row):
    name, _, check, *others = row
    about_it = [one for one in findings if one.rules[:1] == (f"{table}/{name}",)]
    found = [(one.check, *(ref.partition("/")[2] for ref in one.rules[1:])) for one in about_it]
    assert found == ([(check, *others)] if check else [])


def test_declarations_that_nothing_uses(findings):
    assert [one.fault.message for one in findings if not one.rules] == [
        "no row uses the unit data 'spare'",
        "no row remembers 'forgotten', so it is never given",
    ]


def test_a_row_that_takes_all_of_an_inherited_one_is_where_the_fault_is_shown(tmp_path):
    rows = [("all-up", f"before: ramp-up, match: {{direction: up}}, then: {{above: {MSG}, rates: [5]}}")]
    (finding,) = shown(write_rules(tmp_path / "p", t=table_file("trajectories", rows)))
    assert (finding.fault.file, finding.fault.line) == (str(tmp_path / "p" / "t.yaml"), 3)
    assert "`remove: [ramp-up]`" in finding.fault.hint


def test_a_new_warmth_needs_loading_rates(tmp_path):
    warmth = table_file("warmth", [("frozen", "before: hot, when: time_off > 6000, then: {warmth: frozen}")])
    (finding,) = shown(write_rules(tmp_path / "p", w=warmth))
    assert (finding.severity, finding.check, *finding.rules) == ("warning", "unused-warmth", "warmth/frozen")


def test_changing_one_of_a_pair_is_pointed_out(tmp_path):
    files = {
        "a": amendment("acceptances", *(f"id: {id}, then: {{step_1_ends: arrival + 5}}" for id in ("mxon", "pgen"))),
        "b": amendment("pseudo", "id: psyn, then: {at: arrival}", "id: pmxn, then: {at: arrival + 5}"),
        "c": amendment("level", "id: trip-while-off, then: {outcome: reject}"),
    }
    assert [(one.severity, one.check, *one.rules) for one in shown(write_rules(tmp_path / "p", **files))] == [
        ("warning", "paired-row", "acceptances/pgen", "pseudo/ppge"),  # which knows a PGEN only by its label
        ("warning", "paired-row", "pseudo/psyn", "acceptances/sync"),
        ("note", "paired-row", "level/trip-while-off", "storage-level/trip-while-off"),
    ]


def test_a_new_code_gets_the_tables_that_name_its_kind(tmp_path):
    codes = table_file("codes", [("surp", "code: WIND, combination: SURP")])
    moves = table_file("moves", [("surplus", "match: {code: SURP}, then: {limit: {replaces: SURP}}")])
    (note,) = (one for one in shown(write_rules(tmp_path / "p", c=codes, m=moves)) if one.check == "new-code")
    tables = [entry.split()[0] for entry in note.details]
    assert tables == ["acceptances", "merge", "prices", "suitability"]
    assert note.details[-1] == "suitability names LOCL, CURL, in negative-target-needs-storage"
    assert "\n  merge names " in semrules.lint(tmp_path / "p").to_text()


@pytest.mark.parametrize(
    ("text", "mistakes"),
    [
        (
            table_file("level", [("new", "mach: {}, when: targt > levl, before: nope, then: {outcom: 1, lag: lagg}")]),
            ["'mach'", "'targt'", "'levl'", "'nope'", "'outcom'", "'lagg'"],
        ),
        (
            table_file("level", [("new", "match: {code: [SYNK, DSY]}, when: code == SYNC, then: {move: {rate: x}}")]),
            ["'SYNK'", "'DSY'", "SYNC is not a code in quotes", "'by' is missing", "unknown name 'x'"],
        ),
        (amendment("level", "id: trip-wile-off, when: levl == 0"), ["'trip-wile-off'", "'levl'"]),
        (amendment("level", "id: trip-while-off, when: levl == 0, then: {outcome: drop}"), ["'drop'", "'levl'"]),
    ],
    ids=["keys", "words", "amended-id", "amended-keys"],
)
def test_all_the_mistakes_in_a_row_come_together(tmp_path, text, mistakes):
    faults = faults_of(write_rules(tmp_path / "p", t=text))
    assert {fault.line for fault in faults} == {3}
    assert len(faults) == len(mistakes)
    assert [mistake for mistake in mistakes if not any(mistake in fault.message for fault in faults)] == []


def test_an_inherited_parameter_that_falls_out_of_use_is_reported_in_the_proposal(tmp_path):
    folder = write_rules(tmp_path, a="table: sequence\namend: [{id: failed-start, look_back: {within: 30}}]")
    (finding,) = (one for one in semrules.lint(folder).findings if one.check == "unused-parameter")
    assert (finding.severity, finding.fault.file) == ("note", str(folder / "ruleset.yaml"))
    assert "inherited from part-b-v20" in finding.fault.hint
    assert "remove" not in finding.fault.hint
    report = semrules.lint(folder, strict=True)
    assert report.ok and "fail_window" in report.to_text()


def test_an_inherited_memory_that_is_read_but_no_longer_set_fails_a_strict_run(tmp_path):
    report = semrules.lint(write_rules(tmp_path, a="table: moves\nremove: [last-mwof]"), strict=True)
    (finding,) = (one for one in report.findings if one.check == "unused-memory")
    assert not report.ok and "last_mwof_level" in finding.fault.message and "mxof" in finding.fault.hint
