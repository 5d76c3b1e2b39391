"""A code that is `like` another is its sibling. Areas are MW-minutes."""

import semrules
from cases import DAY, PEAKER, areas, data
from rule_folders import NAMED, faults_of, write_rules


def with_codes(folder, *codes):
    rows = "".join(f"  - {{id: c{number}, {NAMED}, {code}}}\n" for number, code in enumerate(codes))
    return write_rules(folder, codes=f"table: codes\nrows:\n{rows}")


def starts(tmp_path, instructions):
    codes = ("code: XSYN, like: SYNC", "code: XFAI, like: FAIL", "code: PXSY, like: PSYN, pseudo: true")
    rules = semrules.load_rules(with_codes(tmp_path, *codes))
    return semrules.profile(data(PEAKER, f"08:00-1d DESY 0; {instructions}", fpn=0), rules, day=DAY)


def test_a_sibling_is_followed_by_its_own_pseudo_instruction(tmp_path):
    for start, own, other in (("XSYN", "PXSY", "PSYN"), ("SYNC", "PSYN", "PXSY")):
        codes = {row.code for row in starts(tmp_path, f"10:00 {start}").decisions}
        assert own in codes
        assert other not in codes


def test_each_look_back_finds_only_its_own_kind(tmp_path):
    pairs = [(start, fail) for start in ("SYNC", "XSYN") for fail in ("FAIL", "XFAI")]
    undone = [p for p in pairs if areas(starts(tmp_path, f"10:00 {p[0]}; 10:50 {p[1]}"), "10:30") == [0]]
    assert undone == [("SYNC", "FAIL"), ("XSYN", "XFAI")]


def test_a_release_must_say_which_of_two_new_limits_it_lifts(tmp_path):
    limits = [f"code: WIND, combination: {name}, like: CURL" for name in ("AAAA", "BBBB")]
    release = "code: WIND, combination: BRLO, like: CRLO"
    (fault,) = faults_of(with_codes(tmp_path, *limits, release))
    assert (fault.line, "could be AAAA or BBBB" in fault.message) == (5, True)
    rules = semrules.load_rules(with_codes(tmp_path, *limits, f"{release}, paired_with: BBBB"))
    assert rules._compiled.codes["BRLO"].meant("CURL", frozenset({"CRLO"})) == "BBBB"
