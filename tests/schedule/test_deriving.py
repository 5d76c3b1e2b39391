"""The problem that the 2007 rules make of small inputs. Expected values are worked out from Appendix N."""

from datetime import UTC, date, datetime, timedelta
from pathlib import Path

import pytest
from attrs import evolve

from semrules import InputError, Instruction, InterconnectorTrade, Meter, Offer, Outturn, Unit, load_rules, schedule
from semrules._schedule.deriving import RUN_TYPES, Previous, derive
from semrules._schedule.problem import EnergyLimit, Initial, Step
from semrules._schedule.reading import Demand, Parameter, ScheduleData, UnitPeriod, read_schedule_tables

DAY = date(2008, 1, 15)
LONG_AGO, FAR_OFF = datetime(2008, 1, 1, tzinfo=UTC), datetime(2009, 1, 1, tzinfo=UTC)
PENALTIES = ("under_generation", "over_generation", "energy_limit", "reservoir", "interconnector_ramp")
RULES = load_rules(
    "appendix-p-2007", parameters={"tie_breaking_adder": 0.5, **{f"{n}_penalty": 9e3 for n in PENALTIES}}
)
FIXTURE = Path(__file__).parents[2] / "fixtures" / "msp-day"
RESERVOIR = {
    "minimum_reservoir_capacity": 10,
    "maximum_reservoir_capacity": 500,
    "target_reservoir_level": 400,
    "target_reservoir_level_percent": 50,
}


def at(period):
    return datetime(2008, 1, 15, 6, tzinfo=UTC) + timedelta(minutes=30 * period)


def generator(name="G", priority=None, **technical):
    usual = {"minimum_stable_generation": 100, "no_load_cost": 480, "start_cost": 6000, "initial_level": 100}
    return Unit(name, "generator", usual | technical, priority_dispatch=priority)


def storage(name="P", **technical):
    return Unit(name, "pumped_storage", {"minimum_output": -70, "cycle_efficiency": 0.75, **technical})


def pairs(name, *steps, since=LONG_AGO):
    return [Offer(name, since, "inc", quantity, price) for quantity, price in steps]


def always(name, **values):
    return UnitPeriod(name, LONG_AGO, FAR_OFF, **values)


def metered(name, mw, periods=60):
    return [Meter(name, at(period), mw / 2) for period in range(periods)]


def tables(units=None, **more):
    """The generator G, available at 300 MW and metered at 200, with whatever else is given."""
    usual = {
        "offers": pairs("G", (300, 50)),
        "unit_periods": [always("G", forecast_availability=300)],
        "outturn": [Outturn("G", LONG_AGO, 300)],
        "meter": metered("G", 200),
        "demand": [Demand(LONG_AGO, FAR_OFF, forecast_demand=1000)],
    }
    units = list(units or ())
    units += [] if any(unit.unit_id == "G" for unit in units) else [generator()]
    return ScheduleData(units=units, **{name: [*usual.get(name, ()), *more.get(name, ())] for name in {*usual, *more}})


def run(data, run_type="ex-ante", rules=RULES, day=DAY, **options):
    return derive(data, rules, day=day, run_type=run_type, **options)


def unit(data, run_type="ex-ante", name="G", **options):
    return next(one for one in run(data, run_type, **options).problem.resources if one.unit_id == name)


def faults(data, run_type="ex-ante", **options):
    with pytest.raises(InputError) as error:
        run(data, run_type, **options)
    return error.value.faults


@pytest.mark.parametrize(
    ("day", "day_periods", "first_hour"), [(DAY, 48, 6), (date(2008, 3, 29), 46, 6), (date(2008, 10, 25), 50, 5)]
)
def test_the_horizon_is_the_local_day_and_six_hours(day, day_periods, first_hour):
    derived = run(tables(), day=day)
    assert (derived.problem.day_periods, len(derived.problem.demand)) == (day_periods, day_periods + 12)
    assert derived.period_starts[0] == datetime(day.year, day.month, day.day, first_hour, tzinfo=UTC)


def price_takers(periods=60):
    return tables(
        [
            Unit("PEAT", "generator", {"price_maker": False, "maximum_generation": 110}),
            Unit("RIVER", "generator", {"price_maker": False, "variable": True}),
            Unit("WIND", "wind"),
            Unit("FARM", "autonomous", {"wind_power": True}),
            Unit("CHP", "autonomous"),
            Unit("SHOP", "supplier"),
        ],
        unit_periods=[
            always("PEAT", nominated_quantity=120),
            always("RIVER", nominated_quantity=20),
            always("WIND", forecast_output=70),
            always("FARM", forecast_output=5),
        ],
        outturn=[Outturn("PEAT", LONG_AGO, 100), Outturn("RIVER", LONG_AGO, 18), Outturn("WIND", LONG_AGO, 60)],
        meter=[
            row
            for name, mw in {"PEAT": 90, "RIVER": 19, "WIND": 40, "CHP": 7}.items()
            for row in metered(name, mw, periods)
        ],
        demand=[Demand(at(3), demand_control=25)],
    )


def test_ex_ante_demand_is_net_of_nominations_and_wind():
    derived = run(price_takers())
    assert set(derived.problem.demand) == {1000 - 110 - 20 - 70 - 5}
    expected = {"PEAT": 110, "RIVER": 20, "WIND": 70, "FARM": 5, "CHP": None}
    assert {name: levels[0] for name, levels in derived.quantities.items()} == expected
    assert "SHOP" not in derived.technical_data


def test_ex_post_demand_is_output_less_reductions_plus_demand_control():
    derived = run(price_takers(), "ex-post")
    usual = 200 - (100 - 90) - (18 - 19) - (60 - 40)
    assert derived.problem.demand[2:5] == (usual, usual + 25, usual)
    expected = {"PEAT": 100, "RIVER": 18, "WIND": 60, "FARM": None, "CHP": 7}
    assert {name: levels[0] for name, levels in derived.quantities.items()} == expected


def test_indicative_demand_turns_to_forecasts_after_18_hours():
    assert run(price_takers(36), "ex-post-indicative").problem.demand[35:37] == (171, 1000 - 120 - 20 - 70 - 5)


def test_a_period_that_nobody_metered_is_forecast_with_a_warning():
    derived = run(evolve(tables(), meter=metered("G", 200, 48)), "ex-post")
    assert derived.problem.demand[47:49] == (200, 1000)
    assert any("not-metered" in warning and "12 periods" in warning for warning in derived.warnings)


def test_one_units_missing_meter_is_a_fault():
    found = faults(price_takers(58), "ex-post")
    assert {(fault.unit_id, fault.column) for fault in found} == {(n, "metered_mwh") for n in ("PEAT", "RIVER", "WIND")}
    assert "2 periods, the first at 2008-01-16T11:00:00Z" in found[0].message


def demand_side(**technical):
    usual = {"dispatchable_quantity": 40, "shutdown_cost": 400, "maximum_ramp_up_rate": 2, "maximum_ramp_down_rate": 1}
    return tables([Unit("D", "demand_side", usual | technical)], offers=pairs("D", (40, 120)))


def test_a_demand_side_unit_adds_its_profiled_quantity():
    orders = [Instruction("D", LONG_AGO, "MWOF", 0), Instruction("D", at(2), "MWOF", 40)]
    # After a lag of 2 minutes it climbs for 20, and holds for 8.
    climbing = (20 * 20 + 8 * 40) / 30
    assert run(evolve(demand_side(), instructions=orders), "ex-post").problem.demand[1:4] == (200, 200 + climbing, 240)


def test_a_demand_side_units_costs_times_and_ramps():
    one = unit(demand_side(minimum_down_time=1, maximum_down_time=2), name="D")
    assert (one.no_load_cost, one.minimum_off, one.maximum_on, one.ramp_up, one.ramp_down) == (0, 2, 4, 60, 30)
    assert [(start.cost, start.limit[0]) for start in one.starts] == [(400, 30)]
    assert (one.maximum[0], one.stop_limit[0], one.initial.on) == (40, 15, False)


def test_residual_capacity_counts_only_ex_post():
    trades = [InterconnectorTrade("R", at(period), 30, -10) for period in range(60)]
    data = tables([Unit("R", "interconnector_residual_capacity")], interconnector_trades=trades)
    assert run(data, "ex-post").problem.demand[0] == 220
    assert "R" not in run(data).technical_data
    [fault] = faults(evolve(data, interconnector_trades=trades[:-1]), "ex-post")
    assert "needs a Dispatch Quantity at 2008-01-16T11:30:00Z" in fault.message


def test_outturn_is_weighted_by_time():
    change = Outturn("G", at(1) + timedelta(minutes=10), 240, outturn_minimum_stable_generation=130)
    one = unit(tables(outturn=[change]), "ex-post")
    assert one.maximum[:3] == (300, 260, 240)
    assert one.minimum[:3] == (100, 120, 130)


def test_outturn_has_no_bearing_ex_ante():
    assert unit(tables(outturn=[Outturn("G", at(-1), 240, outturn_minimum_stable_generation=130)])).minimum[0] == 100


def test_indicative_limits_stay_as_they_were_at_18_hours():
    data = tables(outturn=[Outturn("G", at(35), 250), Outturn("G", at(36), 150)])
    assert set(unit(data, "ex-post-indicative").maximum[35:]) == {250}
    assert unit(data, "ex-post").maximum[35:37] == (250, 150)


def test_a_forecast_is_carried_through_the_overlap_but_not_through_the_day():
    rows = [
        UnitPeriod("G", at(0), at(47), forecast_availability=300),
        UnitPeriod("G", at(47), forecast_availability=280),
    ]
    assert set(unit(evolve(tables(), unit_periods=rows)).maximum[47:]) == {280}
    [fault] = faults(evolve(tables([generator(registered_capacity=300)]), unit_periods=rows[1:]))
    assert (fault.column, "47 periods" in fault.message) == ("forecast_availability", True)


def test_availability_below_the_minimum_is_raised_unless_it_is_zero():
    data = tables(outturn=[Outturn("G", at(1), 60), Outturn("G", at(2), 0)])
    assert unit(data, "ex-post").maximum[:3] == (300, 100, 0)


RATES = {
    "ramp_up_rate_1": 10,
    "ramp_up_break_point_1": 200,
    "ramp_up_rate_2": 2,
    "ramp_up_rate_3": 99,
    "ramp_down_rate_1": 5,
    "dwell_time_trigger_point_1": 100,
    "dwell_time_1": 20,
    "dwell_time_trigger_point_2": 301,
    "dwell_time_2": 99,
}


def test_single_ramp_rates_and_the_limits_on_starts_and_stops():
    blocks = {"block_load_flag": True, "block_load_hot": 90, "block_load_warm": 70, "block_load_cold": 10}
    warmths = {"hot_cooling_boundary": 8, "warm_cooling_boundary": 48.2, "start_cost_hot": 1000}
    one = unit(tables([generator(**RATES, **blocks, **warmths)]))
    assert one.ramp_up == pytest.approx(200 / (10 + 50 + 20) * 30)
    assert one.ramp_down == pytest.approx(200 / (40 + 20) * 30)
    assert one.stop_limit[0] == pytest.approx(100 + 50)
    assert [(start.warmth, start.off_for, start.cost, start.limit[0]) for start in one.starts] == [
        ("hot", 0, 1000, 90 + 37.5),
        ("warm", 17, 6000, 70 + 37.5),
        ("cold", 97, 6000, 100),
    ]


def test_times_are_rounded_so_as_to_be_kept():
    one = unit(tables([generator(minimum_on_time=1.2, maximum_on_time=3.9, minimum_off_time=2)]))
    assert (one.minimum_on, one.maximum_on, one.minimum_off) == (3, 7, 4)


@pytest.mark.parametrize(
    ("availability", "steps"),
    [(150, [(150, 30)]), (200, [(150, 30), (200, 40)]), (250, [(150, 30), (250, 40)]), (300, [(150, 30), (300, 40)])],
)
def test_pairs_are_cut_or_stretched_to_the_availability(availability, steps):
    offers = pairs("G", (250, 40), (0, 5), (150, 30))
    data = evolve(tables(), offers=offers, unit_periods=[always("G", forecast_availability=availability)])
    assert unit(data).steps[0] == [Step(*step) for step in steps]


@pytest.mark.parametrize(
    ("run_type", "revised", "mwh"),
    [("ex-ante", 9000, 1000), ("ex-post", 9000, 9000), ("ex-post", None, 4200), ("ex-post-indicative", None, 4800)],
)
def test_energy_limits(run_type, revised, mwh):
    hydro = generator(energy_limit=1000, revised_energy_limit=revised, energy_limit_factor=0.25)
    meter = [Meter("G", at(period), 100 if period < 36 else 50) for period in range(60)]
    assert unit(evolve(tables([hydro]), meter=meter), run_type).energy_limits == (
        EnergyLimit(range(48), mwh),
        EnergyLimit(range(48, 60), mwh / 4),
    )


def test_an_energy_limit_for_part_of_the_day():
    hydro = generator(energy_limit=100, energy_limit_factor=0, energy_limit_from=2, energy_limit_to=5.5)
    assert unit(tables([hydro])).energy_limits[0].periods == range(4, 11)


def pumped(**second):
    units = [storage(reservoir="LAKE", ramp_up_rate_1=2, **RESERVOIR), storage("Q", reservoir="LAKE", **second)]
    return tables(units, unit_periods=[always(name, forecast_availability=80) for name in "PQ"])


def test_storage_units_share_a_reservoir():
    derived = run(pumped())
    [lake], one = derived.problem.reservoirs, unit(pumped(), name="P")
    assert (lake.name, lake.minimum, lake.maximum, lake.initial, lake.targets) == (
        "LAKE",
        10,
        500,
        400,
        {47: 400, 59: 200},
    )
    assert (one.minimum[0], one.ramp_up, one.efficiency, one.steps[0]) == (-70, 60, 0.75, [Step(80, 0)])
    assert any("LAKE starts at its target" in warning for warning in derived.warnings)
    [fault] = faults(pumped(target_reservoir_level=300))
    assert (fault.unit_id, fault.column) == ("Q", "target_reservoir_level")


def linked():
    units = [
        Unit("I", "interconnector", {"interconnector": "LINK", "aggregate_ramp_rate": 4, "initial_level": -10}),
        Unit("J", "interconnector", {"interconnector": "LINK", "initial_level": 30}),
    ]
    capacities = {"maximum_import_capacity": 100, "maximum_export_capacity": -60}
    return tables(
        units,
        offers=[*pairs("I", (0, 30), (200, 60)), *pairs("I", (-20, 31), (200, 61), since=at(1)), *pairs("J", (9, 70))],
        unit_periods=[
            always(
                "I", **capacities, import_capacity_holding=120, export_capacity_holding=-40, modified_nomination=-25
            ),
            always("J", **capacities, import_capacity_holding=50, modified_nomination=45),
        ],
    )


def test_interconnector_units():
    derived = run(linked())
    [link], (_, one, other) = derived.problem.interconnectors, derived.problem.resources
    assert (link.name, link.ramp, link.initial, derived.interconnector_units) == ("LINK", 120, 20, ("I", "J"))
    assert (one.minimum[0], one.maximum[0], other.minimum[0], other.maximum[0]) == (-40, 100, 0, 50)
    assert one.steps[0] == one.steps[48] == [Step(0, 30), Step(100, 60)]
    assert one.steps[1] == one.steps[49] == [Step(-20, 31), Step(100, 61)]
    assert not one.committed


def test_interconnector_units_ex_post():
    problem = run(linked(), "ex-post").problem
    assert [(one.minimum[0], one.maximum[0]) for one in problem.resources[1:]] == [(-25, 0), (0, 45)]
    assert problem.demand[0] == 200 - 25 + 45


def tied():
    return tables(
        [generator("A", priority=True), generator("B")],
        offers=[*pairs("A", (300, 50)), *pairs("B", (100, 20), (200, 50), (300, 50))],
        unit_periods=[always(name, forecast_availability=300) for name in "AB"],
    )


def test_ties_move_down_with_priority_and_up_without():
    derived = run(tied(), seed=7)
    a, b, g = ([step.price for step in one.steps[0]] for one in derived.problem.resources)
    assert 49.5 < a[0] < 50 < g[0] < 50.5
    assert 20 == b[0] < 50 < b[1] < b[2] < 50.5
    assert [tie.price for tie in derived.tie_breaks] == [*a, *b[1:], *g]


def test_ties_depend_on_the_seed_and_not_on_the_order_of_rows():
    data = tied()
    backwards = evolve(data, units=data.units[::-1], offers=data.offers[::-1], unit_periods=data.unit_periods[::-1])
    assert run(data, seed=7).problem == run(backwards, seed=7).problem != run(data, seed=8).problem


def test_an_interconnectors_pair_ties_only_in_its_own_period():
    data = linked()
    brief = Offer("J", at(5), "inc", 9, 61, end_time=at(6))
    ties = run(evolve(data, offers=[*data.offers, brief, Offer("J", at(7), "inc", 9, 60, end_time=at(8))])).tie_breaks
    assert [(tie.unit_id, tie.period_start) for tie in ties] == [("I", at(5)), ("J", at(5))]


def test_a_unit_under_test_runs_to_its_nomination_until_its_next_row():
    units = [generator("T", under_test=True), evolve(generator("T"), trading_day=date(2008, 1, 16))]
    values = always("T", nominated_quantity=60, forecast_availability=200)
    data = tables(units, unit_periods=[values], offers=pairs("T", (200, 45)))
    assert (run(data).problem.demand[59], run(data).quantities["T"][59]) == (940, 60)
    assert unit(data, name="T", day=date(2008, 1, 16)).maximum[0] == 200


@pytest.mark.parametrize(
    ("columns", "initial"),
    [
        ({"initial_level": 0, "initial_hours": 3}, Initial(False, 6, 0)),
        ({"initial_level": 0, "initial_on": True}, Initial(True, None, 0)),
        ({"initial_level": None}, Initial(True, None, None)),
    ],
)
def test_initial_conditions_from_the_units_table(columns, initial):
    derived = run(tables([generator(**columns)]))
    assert derived.problem.resources[0].initial == initial
    assert any("assumed-on" in warning for warning in derived.warnings) == (initial.level is None)


def test_the_preceding_run_prevails():
    derived = run(pumped(initial_reservoir_level=99), previous=Previous({"G": Initial(False, 3, 0)}, {"LAKE": 123}))
    assert (derived.problem.resources[0].initial, derived.problem.reservoirs[0].initial) == (Initial(False, 3, 0), 123)
    assert any("The saved state has no P" in warning for warning in derived.warnings)
    assert run(linked(), previous=Previous(interconnector_flows={"LINK": 77})).problem.interconnectors[0].initial == 77


@pytest.mark.parametrize(
    ("columns", "column"),
    [
        ({"no_load_cost": None}, "no_load_cost"),
        ({"start_cost": None}, "start_cost_cold or start_cost"),
        ({"start_cost": -1}, "start_cost"),
        ({"minimum_stable_generation": -5}, "minimum_stable_generation"),
        ({"maximum_on_time": 0}, "maximum_on_time"),
        ({"ramp_up_rate_1": 0}, "ramp_up_rate_1"),
        ({"ramp_up_rate_2": 5}, "ramp_up_rate_1"),
        ({"ramp_up_rate_1": 5, "dwell_time_trigger_point_1": 150}, "dwell_time_1"),
        ({"ramp_up_rate_1": 5, "block_load_flag": True}, "block_load_cold"),
        ({"energy_limit": 100}, "energy_limit_factor"),
        ({"energy_limit": 100, "energy_limit_factor": 25}, "energy_limit_factor"),
        ({"initial_on": False}, "initial_level"),
    ],
)
def test_unit_data_that_is_missing_or_impossible_is_one_fault(columns, column):
    assert [fault.column for fault in faults(tables([generator(**columns)]))] == [column]


def test_all_faults_come_in_one_report():
    data = evolve(tables([generator(no_load_cost=None)]), offers=(), demand=())
    text = "\n".join(map(str, faults(data, rules=load_rules("appendix-p-2007"))))
    for words in ("no_load_cost", "no inc offers", "forecast_demand", "under_generation_penalty has no value"):
        assert words in text
    assert "reservoir_penalty" not in text


def test_falling_prices_are_refused():
    assert [fault.column for fault in faults(tables(offers=pairs("G", (100, 60))))] == ["price"]


def test_the_datas_values_fill_only_what_the_rules_leave_open():
    derived = run(tables(parameters=[Parameter("price_cap", 40), Parameter("tie_breaking_adder", 2)]))
    assert (derived.rules.parameters["price_cap"], derived.rules.parameters["tie_breaking_adder"]) == (40, 0.5)
    assert any("tie_breaking_adder is 0.5, not 2" in warning for warning in derived.warnings)
    assert any("G offers a price of 50" in warning for warning in derived.warnings)


def test_a_rule_set_with_no_schedule_and_an_unknown_run_type_are_refused():
    assert "has no market schedule" in faults(tables(), rules=load_rules("npdr-draft"))[0].message
    with pytest.raises(InputError, match="Did you mean 'ex-ante'"):
        schedule(tables(), RULES, day=DAY, run_type="ex_ante")


@pytest.mark.parametrize("run_type", RUN_TYPES)
@pytest.mark.parametrize("day", [DAY, date(2008, 1, 16)])
def test_the_made_up_days_need_nothing_assumed(run_type, day):
    data, unread = read_schedule_tables(FIXTURE)
    derived = run(data, run_type, load_rules("appendix-p-2007"), day, faults=unread)
    assert (derived.warnings, len(derived.problem.resources)) == ((), 13)


@pytest.mark.parametrize(
    ("columns", "said"),
    [
        ({"initial_level": 3000}, "G starts at 3000 MW, outside its range of 0 to 300 MW"),
        ({"minimum_down_time": 2}, "never read this data: minimum_down_time for G"),
        ({"minimum_of_time": 2}, "minimum_of_time (did you mean minimum_off_time?)"),
        ({"ramp_up_rate_1": 5, "ramp_up_rate_2": 9}, "ramp_up_rate_2 needs ramp_up_break_point_1 for G"),
        ({"ramp_up_rate_1": 5, "dwell_time_1": 9}, "dwell_time_1 needs dwell_time_trigger_point_1 for G"),
    ],
)
def test_doubtful_unit_data_is_the_first_warning(columns, said):
    assert said in run(tables([generator(**columns)])).warnings[0]


@pytest.mark.parametrize(
    ("columns", "said"),
    [
        ({"initial_reservoir_level": 900}, "starts at 900 MWh, outside its limits of 10 to 500 MWh"),
        ({"target_reservoir_level_percent": 0.5}, "is to end at 0.5% of its target"),
    ],
)
def test_doubtful_reservoir_data_is_a_warning(columns, said):
    data = tables([storage(**RESERVOIR | columns)], unit_periods=[always("P", forecast_availability=80)])
    assert any(said in warning for warning in run(data).warnings)


def test_a_day_that_daily_offers_lack_is_a_warning():
    daily = [offer for days in (-2, -1, 1) for offer in pairs("G", (300, 50), since=at(48 * days))]
    assert "offers on 2008-01-15" in run(evolve(tables(), offers=daily)).warnings[0]
