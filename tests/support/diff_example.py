"""One unit at 100 MW, with an FPN of 100 MW, is sent to 160 MW at 10:00. It ramps at 2 MW a minute and offers at 50."""

from pathlib import Path

from rule_folders import one_row

TABLES = {
    "units": "unit_id,unit_type,maximum_generation,minimum_stable_generation,ramp_up_rate_1,ramp_down_rate_1\n"
    "G,generator,300,50,2,2",
    "instructions": "unit_id,effective_time,code,target_level\n"
    "G,2024-01-10T12:00Z,MWOF,100\nG,2024-01-15T10:00Z,MWOF,160",
    "fpn": "unit_id,from_time,from_mw,to_time,to_mw\nG,2024-01-10T00:00Z,100,2024-01-30T00:00Z,100",
    "outturn": "unit_id,effective_time,outturn_availability\nG,2024-01-10T00:00Z,300",
    "offers": "unit_id,effective_time,direction,quantity,price\n"
    "G,2024-01-10T00:00Z,inc,300,50\nG,2024-01-10T00:00Z,dec,300,20",
}
IGNORE = one_row("targets", "match: {code: MWOF}, when: target > 150, then: {outcome: ignore}")


def write_data(**tables):
    Path("data").mkdir(exist_ok=True)
    for name, text in (TABLES | tables).items():
        if text:
            Path("data", f"{name}.csv").write_text(text + "\n")
