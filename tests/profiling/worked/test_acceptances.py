"""Tables 2 and 3, F.3.2 and F.9.2. Areas are in MW-minutes, and the peaker moves at 6 MW a minute."""

import attrs
import pytest

import semrules
from cases import (
    HYDRO,
    MERCHANT_WIND,
    PEAKER,
    STEAM,
    WIND,
    area,
    areas,
    at,
    bands,
    changed,
    data,
    offers,
    outcomes,
    period,
    run,
    volumes,
)


def running(lines, **tables):
    return data(PEAKER, f"20:00-1d MWOF 120; {lines}", fpn=120, **tables)


def off(lines, fpn=0):
    return data(PEAKER, f"20:00-1d DESY; {lines}", fpn=fpn)


def test_effective_until_lengthens_step_1_and_the_pmwo_undoes_it():
    result = run(running("10:05 MWOF 180 until=10:45"))
    # MWOF: 300 + 60*15, then 60*15 + 300. The PMWO of 10:15 closes from 10:30: 300 - 1200. PISP: 1800 - 300.
    assert volumes(result, "10:00") == {"10:05 MWOF": 1200}
    assert volumes(result, "10:30") == {"10:05 MWOF": 1200, "10:15 PMWO": -900, "10:30 PISP": 1500}
    assert result.imbalances == ()


def test_an_instruction_that_cuts_another_short_undoes_volume():
    result = run(running("10:00 MWOF 240; 10:10 MWOF 120"))
    # The first runs whole, up to 10:20 and down to 10:40: 1200 + 900, then 300. The second leaves 600 of it.
    assert volumes(result, "10:00") == {"10:00 MWOF": 2100, "10:10 MWOF": -1500}
    assert volumes(result, "10:30") == {"10:00 MWOF": 300, "10:10 MWOF": -300}


def test_step_1_includes_a_dwell_owed_at_the_target():
    result = run(data(STEAM, "20:00-1d MWOF 160; 10:00 MWOF 200", fpn=160))
    # Up 40/5 = 8 min, dwell 10, down 40/4 = 10: 160 + 400 + 200. The PMWO fills the rest: 160 + 40*22 - 760.
    assert volumes(result, "10:00") == {"10:00 MWOF": 760, "10:08 PMWO": 280}


def test_a_sync_above_msg_gives_two_acceptances_and_the_mwof_closes_to_the_sync():
    result = run(off("10:00 SYNC; 10:00 MWOF 120"))
    # SYNC: 300 + 60*20. MWOF: 120 MW at 10:20, back on the SYNC's 60 at 10:30: 600. PMWO: 300.
    assert volumes(result, "10:00") == {"10:00 SYNC": 1500, "10:00 MWOF": 600, "10:20 PMWO": 300}
    assert volumes(result, "10:30") == {"10:00 SYNC": 1800, "10:20 PMWO": 300, "10:30 PISP": 1500}
    assert not any(row.code == "PSYN" and row.outcome == "profiled" for row in result.decisions)


def test_a_psyn_outlives_a_desy_and_the_imbalance_names_it():
    result = run(off("10:05 SYNC; 10:30 DESY"))
    # The SYNC holds 60 to 11:05 and closes by 11:15. The DESY is at 0 MW by 10:40.
    assert volumes(result, "10:30") == {"10:05 SYNC": 1800, "10:30 DESY": -1500}
    # SYNC: 60*5 + 300. From 11:05 the PSYN heads back to 60: 300 + 60*15, while the Dispatch Quantity is 0.
    assert volumes(result, "11:00") == {"10:05 SYNC": 600, "10:30 DESY": -600, "11:05 PSYN": 1200}
    first = result.imbalances[0]
    assert (first.period_start, area(first.difference_mwh)) == (at("11:00"), 1200)
    assert first.rule == "balance/psyn-after-desy"


def test_a_desy_sells_the_minimum_off_time_from_reaching_zero():
    result = run(running("10:00 DESY"))
    # 0 MW at 10:20, off until 11:20, back at 11:40. No PISP comes before the PDES of 11:20.
    assert volumes(result, "10:00") == {"10:00 DESY": -2400}
    assert volumes(result, "10:30") == {"10:00 DESY": -3600}
    assert volumes(result, "11:00") == {"10:00 DESY": -3300, "11:20 PDES": -300}
    # DESY: -300. The PDES closes from 11:30: -1200 + 300. PISP: -3600 + 1200.
    assert volumes(result, "11:30") == {"10:00 DESY": -300, "11:20 PDES": -900, "11:30 PISP": -2400}


def test_a_poff_keeps_a_unit_off_against_its_fpn():
    result = run(off("", fpn="00:00 0; 10:10 0; 10:20 60; 00:00+1d 60"))
    # -(300 + 600); it closes from 10:30 to 10:40, -300; PISP: -1800 + 300.
    assert volumes(result, "10:00") == {"10:10 POFF": -900}
    assert volumes(result, "10:30") == {"10:10 POFF": -300, "10:30 PISP": -1500}


def test_new_offers_reprice_a_hold_through_a_pcod():
    prices = offers("00:00", (150, 50, 40), (300, 70, 60)) + offers("10:40", (150, 55, 45), (300, 90, 80))
    result = run(running("10:05 MWOF 180", offers=prices))
    # The MWOF's triangle of 600 has its top quarter above 150 MW.
    assert bands(result, "10:00", "10:05 MWOF") == {1: (450, 50), 2: (150, 70)}
    # The PISP closes from 10:40 to 10:50. The PCOD holds 180 to 11:00: 600 - 225 and 600 - 75.
    assert bands(result, "10:30", "10:40 PCOD") == {1: (375, 55), 2: (525, 90)}


def test_pumping_is_bid_in_negative_bands():
    prices = offers("00:00", (-60, 15, 5), (-30, 25, 20), (90, 80, 70))
    result = run(data(HYDRO, "20:00-1d DESY; 02:10 GOOP/PUMP; 03:10 DESY", fpn=0, offers=prices))
    # 20 min of 30 MW and of 45 MW: the outermost band has no end.
    assert bands(result, "02:00", "02:10 PUMP") == {-1: (-600, 20), -2: (-900, 5)}
    assert volumes(result, "02:30") == {"02:30 PISP": -2250}
    assert volumes(result, "03:00") == {"03:00 PISP": -750}
    assert result.imbalances == ()


def test_a_pgen_takes_a_pumping_unit_to_msg_and_a_ppge_holds_it():
    result = run(data(HYDRO, "20:00-1d GOOP/PUMP; 06:10 GOOP/PGEN; 06:10 MWOF 0", fpn=-75))
    # A step to 0, 1 min up to 30, 1 min down: 75*2 + 30. PPGE: 105*19 - 90; its closing is 90.
    assert volumes(result, "06:00") == {"06:10 MWOF": 180, "06:11 PPGE": 1905}
    assert volumes(result, "06:30") == {"06:11 PPGE": 90, "06:30 PISP": 3060}
    assert outcomes(result, "06:11 PMWO") == []


@pytest.mark.parametrize(("free", "price"), [(True, 0), (False, -10)])
def test_nested_limits_on_a_priority_unit_have_one_band(free, price):
    lines = "10:00 WIND/CURL 50; 10:10 WIND/LOCL 30; 10:20 WIND/LCLO; 10:40 WIND/CRLO"
    plant = attrs.evolve(WIND, zero_variable_cost=free)
    result = run(data(plant, lines, fpn=80, availability=100, offers=offers("00:00", (110, 5, -10))))
    # From availability, the CURL: -50*30, then -50*10. LOCL: -20*10, and then it is held down by the CURL.
    # F.3.2.4 zeroes the price.
    assert bands(result, "10:00", "10:00 CURL") == {1: (-1500, price)}
    assert bands(result, "10:00", "10:10 LOCL") == {1: (-200, price)}
    assert volumes(result, "10:30") == {"10:00 CURL": -500}
    assert result.imbalances == ()


def merchant(limit):
    lines = f"10:00 WIND/LOCL {limit}; 10:05 MWOF 20; 10:15 MWOF 60"
    prices = offers("00:00", (110, 5, -10))
    return run(data(MERCHANT_WIND, lines, fpn=80, availability=100, offers=prices), "10:00 10:30")


def test_a_mwof_ends_an_adjacent_hold_and_only_the_limit_is_free():
    result = merchant(70)
    assert areas(result, "10:00") == [1450]  # 70*5 + 20*10 + 60*15
    # -10*30; -50*10, closing to the limit; -10*15.
    assert volumes(result, "10:00") == {"10:00 LOCL": -300, "10:05 PMWO": -500, "10:15 PMWO": -150}
    assert bands(result, "10:00", "10:00 LOCL") == {1: (-300, 0)}  # F.3.2.5
    assert bands(result, "10:00", "10:05 PMWO") == {1: (-500, -10)}


def test_a_limit_between_two_mwofs_leaves_the_first_hold_open():
    result = merchant(40)
    assert areas(result, "10:00") == [700]  # 40*5 + 20*25
    assert volumes(result, "10:00")["10:05 PMWO"] == -500  # -20*25


@pytest.mark.parametrize(
    ("lines", "availability", "difference", "cause"),
    [
        # The later limit lies at 50 while the quantity follows 30: 20*20.
        ("10:00 WIND/CURL 30; 10:10 WIND/LOCL 50", 100, 400, "limit-above-a-lower-one"),
        # Released from 10:10, the CURL follows the FPN of 80, while the quantity follows the LOCL: -10*20.
        ("09:00 WIND/LOCL 90; 09:30 WIND/CURL 30; 10:10 WIND/CRLO", 100, -200, "limit-above-the-fpn"),
        # Both limits are capped at 60, until the released one returns to the FPN of 80: 20*30.
        ("09:00 WIND/LOCL 70; 09:30 WIND/CURL 75; 10:00 WIND/CRLO", 60, 600, "availability-below-the-fpn"),
    ],
)
def test_an_imbalance_has_its_cause(lines, availability, difference, cause):
    result = run(data(MERCHANT_WIND, lines, fpn=80, availability=availability), "09:00 10:30")
    (row,) = result.imbalances
    assert (row.period_start, area(row.difference_mwh), row.rule) == (at("10:00"), difference, f"balance/{cause}")


def test_pricing_periods_split_the_volumes_and_add_no_pisp():
    result = run(running("10:05 MWOF 180"), period=5)
    # The MWOF's triangle in four slices; the PMWO tops each up to 60*5.
    assert [volumes(result, f"10:{minute:02}") for minute in range(0, 30, 5)] == [
        {},
        {"10:05 MWOF": 75},
        {"10:05 MWOF": 225},
        {"10:05 MWOF": 225, "10:15 PMWO": 75},
        {"10:05 MWOF": 75, "10:15 PMWO": 225},
        {"10:15 PMWO": 300},
    ]


def tolerances(case, hertz, **parameters):
    case = attrs.evolve(case, frequency=[semrules.Frequency(at("10:00"), 50, hertz)])
    row = period(run(case, "10:00 10:30", parameters=parameters), "10:00")
    return row.engineering_limit_mw, row.tolerance_over_mw, row.tolerance_under_mw


@pytest.mark.parametrize(
    ("level", "hertz", "expected"),
    [
        (200, 49.9, (4, 20, 4)),  # 200*0.02 = 4; 0.1*320/(0.04*50) = 16
        (200, 50, (4, 4, 4)),
        (60, 50.05, (1.5, 1.5, 9.5)),  # 60*0.02 is under the MW Tolerance; 0.05*320/2 = 8
    ],
)
def test_tolerances(level, hertz, expected):
    case = data(changed(PEAKER, engineering_tolerance=0.02), f"08:00 MWOF {level}")
    assert tolerances(case, hertz, mw_tolerance=1.5, regulation_factor=0.04) == pytest.approx(expected)


def test_tolerances_of_a_pumping_unit_are_positive():
    # |-75|*0.04 = 3; 0.1*90/2 = 4.5.
    case = data(changed(HYDRO, engineering_tolerance=0.04, registered_capacity=90), "08:00 GOOP/PUMP")
    assert tolerances(case, 50.1, mw_tolerance=1.5, regulation_factor=0.04) == pytest.approx((3, 3, 7.5))


def test_tolerances_are_empty_without_the_yearly_parameters():
    case = data(changed(PEAKER, engineering_tolerance=0.02), "08:00 MWOF 200")
    assert tolerances(case, 49.9) == (None, None, None)
