"""Paragraphs 26 to 38. Every expected value in this folder was worked out from the Code by a model."""

from datetime import timedelta

import attrs
import pytest

from cases import DAY, PEAKER, STEAM, areas, changed, data, path, run

# Block 40; 30/6 = 5 min; 30/3 = 10 min.
HOT = "10:00 0; 10:00 40; 10:05 70; 10:15 100"
# Block 20 lands on the soak point, 10 min; 80/2 = 40 min.
WARM = "10:00 0; 10:00 20; 10:10 20; 10:50 100"
# Block 10; 20/1 = 20 min; soak 20; 30/2 = 15 min; 40/4 = 10 min.
COLD = "10:00 0; 10:00 10; 10:20 30; 10:40 30; 10:55 60; 11:05 100"
# 40/5 = 8 min to the Deload Break Point; 60/10 = 6 min.
STOP = "05:46 100; 05:54 60; 06:00 0"

MOVES = {
    # At 0 MW from 06:00: exactly the 4 h boundary, though the DESY is 4 h 14 min old.
    "hot on the boundary": ("20:00-1d MWOF 100; 05:46 DESY; 10:00 SYNC", f"{STOP}; {HOT}"),
    "warm a minute past it": (
        "20:00-1d MWOF 100; 05:45 DESY; 10:00 SYNC",
        f"05:45 100; 05:53 60; 05:59 0; {WARM}",
    ),
    "warm on the boundary": ("10:00-1d DESY; 10:00 SYNC", WARM),
    "cold a minute past it": ("09:59-1d DESY; 10:00 SYNC", COLD),
    "a lone MWOF starts a hot unit cold": ("20:00-1d MWOF 100; 05:46 DESY; 10:00 MWOF 100", f"{STOP}; {COLD}"),
    "a trip is a step, and starts the cooling": (
        "20:00-1d MWOF 300; 06:00 TRIP; 10:00 SYNC",
        f"06:00 300; 06:00 0; {HOT}",
    ),
    # The cold soak at 100 MW takes 15 min; 50/10 = 5 min.
    "a soak at MSG delays the ramp": ("09:00-1d DESY; 10:00 SYNC; 10:00 MWOF 150", f"{COLD}; 11:20 100; 11:25 150"),
    "a MWOF in mid-soak keeps warmth and soak": (
        "09:00-1d DESY; 10:00 SYNC; 10:30 MWOF 150",
        f"{COLD}; 11:20 100; 11:25 150",
    ),
    "a target under the block load": ("09:00-1d DESY; 10:00 MWOF 6", "10:00 0; 10:00 6"),
    # 50/10 = 5; 50/5 = 10; dwell 10; 80/4 = 20; 20/2 = 10; dwell 6; 40/2 = 20; 60/1 = 60, capped at 400 MW.
    "five rates up": (
        "20:00-1d MWOF 100; 10:00 MWOF 450",
        "10:00 100; 10:05 150; 10:15 200; 10:25 200; 10:45 280; 10:55 300; 11:01 300; 11:21 340; 12:21 400",
    ),
    # 80/20 = 4; 50/10 = 5; 50/5 = 10; dwell 8; 80/4 = 20; 40/2 = 20; 40/5 = 8; 60/10 = 6.
    "five rates down, then deloading": (
        "20:00-1d MWOF 400; 10:00 DESY",
        "10:00 400; 10:04 320; 10:09 270; 10:19 220; 10:27 220; 10:47 140; 11:07 100; 11:15 60; 11:21 0",
    ),
    # At 200 MW at 10:10, so the dwell ends at 10:20; 40/4 = 10.
    "a dwell keeps counting": (
        "20:00-1d MWOF 150; 10:00 MWOF 200; 10:14 MWOF 240",
        "10:00 150; 10:10 200; 10:20 200; 10:30 240",
    ),
    # Down at once, 20/4 = 5; back up 20/5 = 4; a whole new dwell; 20/4 = 5.
    "turning back cancels a dwell": (
        "20:00-1d MWOF 150; 10:00 MWOF 200; 10:12 MWOF 180; 10:17 MWOF 220",
        "10:00 150; 10:10 200; 10:12 200; 10:17 180; 10:21 200; 10:31 200; 10:36 220",
    ),
    "a run that starts on a trigger owes nothing": ("23:59-1d MWOF 200; 00:02 MWOF 240", "00:02 200; 00:12 240"),
    # Loading is untouched; 100/20 = 5; dwell 10; 60/20 = 3.
    "a dispatch rate up spares loading and dwell": (
        "10:00-1d DESY; 10:00 SYNC; 10:00 MWOF 260 up=20",
        f"{WARM}; 10:55 200; 11:05 200; 11:08 260",
    ),
    # 80/40 = 2; dwell 8; 120/40 = 3; then deloading, 8 and 6.
    "a dispatch rate down spares dwell and deloading": (
        "20:00-1d MWOF 300; 10:00 MWOF 0 down=40",
        "10:00 300; 10:02 220; 10:10 220; 10:13 100; 10:21 60; 10:27 0",
    ),
    # 10 min at 1; a rate of 0 is none, so 40/10 = 4.
    "a dispatch rate ends with its instruction": (
        "20:00-1d MWOF 100; 10:00 MWOF 150 up=1; 10:10 MWOF 150 up=0",
        "10:00 100; 10:10 110; 10:14 150",
    ),
    # 250/1 = 250 min with no dwell; back to the last MWOF, 250/2 = 125 min.
    "maximisation is two straight lines": (
        "20:00-1d MWOF 180; 10:00 MXON; 15:00 MXOF",
        "10:00 180; 14:10 430; 15:00 430; 17:05 180",
    ),
    # 30/1 = 30; 100/20 = 5; the MXOF has nothing left to end.
    "a MWOF ends maximisation": (
        "20:00-1d MWOF 400; 10:00 MXON; 11:00 MWOF 330; 11:02 MXOF",
        "10:00 400; 10:30 430; 11:00 430; 11:05 330",
    ),
}


@pytest.mark.parametrize(("lines", "expected"), MOVES.values(), ids=MOVES)
def test_move(lines, expected):
    assert path(run(data(STEAM, lines))) == expected


def test_areas_of_a_cold_start():
    # 20*20 + 30*10 = 700; 30*10 + 45*15 + 70*5 = 1325; 90*5 + 100*25 = 2950.
    assert areas(run(data(STEAM, "09:00-1d DESY; 10:00 SYNC")), "09:30 10:00 10:30 11:00") == [0, 700, 1325, 2950]


def test_without_its_flag_there_is_no_block_load():
    # 20/2 = 10; soak 10; 80/2 = 40.
    case = data(changed(STEAM, block_load_flag=False), "10:00-1d DESY; 10:00 SYNC")
    assert path(run(case)) == "10:00 0; 10:10 20; 10:20 20; 11:00 100"


def test_the_earlier_ramp_runs_on_through_a_lag_and_sync_and_trip_have_none():
    # Up at 6 from 10:00 to 60; again from 10:22. The MWOF of 10:30 acts at 10:32, at 120 MW; 30/6 = 5.
    case = data(PEAKER, "20:00-1d DESY; 10:00 SYNC; 10:20 MWOF 300; 10:30 MWOF 90; 11:00 TRIP")
    expected = "10:00 0; 10:10 60; 10:22 60; 10:32 120; 10:37 90; 11:00 90; 11:00 0"
    assert path(run(case, parameters={"lag_time": 2})) == expected


def test_a_ramp_keeps_the_data_of_its_own_trading_day():
    # 120/6 = 20 min across 23:00; the next instruction has the new rate, 30/3 = 10.
    slower = attrs.evolve(changed(PEAKER, ramp_up_rate=[3]), trading_day=DAY + timedelta(1))
    case = data([PEAKER, slower], "20:00-1d MWOF 60; 22:50 MWOF 180; 23:20 MWOF 210")
    assert path(run(case)) == "22:50 60; 23:10 180; 23:20 180; 23:30 210"
