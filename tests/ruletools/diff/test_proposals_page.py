import re
from pathlib import Path

PAGE = Path(__file__).parents[3] / "docs" / "proposals.md"


def test_the_commands_run_and_print_what_is_shown(semrules):
    for language, text in re.findall(r"^```(\w*)\n(.*?)^```$", PAGE.read_text(encoding="utf-8"), re.M | re.S):
        if language == "yaml":
            Path("my-proposal/table-6-targets.yaml").write_text(text)
        elif language == "console":
            command, shown = text.removeprefix("$ semrules ").split("\n", 1)
            out = semrules(command).out
            assert re.fullmatch(".*".join(map(re.escape, shown.split("...\n"))), out, re.S), out
        elif language == "python":
            exec(text, {})
        else:
            for line in text.splitlines():
                done = semrules(line.removeprefix("semrules "))
                assert done.status == (1 if " diff " in line else 0), f"{line}\n{done.out}{done.err}"
    assert "<del>" in Path("redline.html").read_text(encoding="utf-8")
    assert len(list(Path("witnesses").glob("*.yaml"))) == 1
