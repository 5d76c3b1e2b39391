# yaml-language-server: $schema=../schemas/ruleset.json
format: 2
name: appendix-p-2007
title: Appendix P, draft of 30 March 2007
says: The ancestor of Appendix O. It has Dispatch Quantities, but no acceptances or pseudo instructions.

parameters:
  time_zone:
    value: Europe/Dublin
    says: Days are counted in Irish local time.
    cites: Appendix P, P.11(1)(a)
    reading: 1
  day_start:
    value: 360
    unit: minutes after local midnight
    says: A run covers Trading Days, which begin at 06:00.
    cites: Appendix P, P.11(1)(a)
  trading_day_start:
    value: 360
    unit: minutes after local midnight
    says: A new day's technical data comes into force at 06:00.
    cites: Appendix P, P.11(1)(a)
  settlement_period:
    value: 30
    unit: minutes
    says: The length of a Trading Period.
    cites: Appendix P, P.19
  time_resolution:
    value: 1
    unit: minutes
    says: After sorting and merging, effective times are cut back to a multiple of this. Zero keeps the seconds.
    cites: Appendix P, P.12
    reading: 2
  arrival_rounding:
    value: 0
    unit: minutes
    says: The moment of arrival at a target is rounded to a multiple of this. Zero is no rounding.
    cites: Appendix P, P.11(8)
  lag_time:
    value: 2
    unit: minutes
    says: How long a unit takes to begin acting on an instruction.
    cites: Appendix P, P.11(9)
  fail_window:
    value: 60
    unit: minutes
    says: How soon after a SYNC a FAIL must come to cancel it.
    cites: Appendix P, Tables 3 and 4
  spinning_level:
    value: 0
    unit: MW
    says: The very low level to which an SCT sends a storage unit. The Code gives no figure.
    cites: Appendix P, P.11(8)(b)
    reading: 31
  # The regulators set the rest, which only the market schedule uses.
  price_cap:
    value: null
    unit: per MWh
    says: PCAP, the Market Price Cap.
    cites: Appendix N, N.3 and N.23
  price_floor:
    value: null
    unit: per MWh
    says: PFLOOR, the Market Price Floor.
    cites: Appendix N, N.3 and N.23
  uplift_alpha:
    value: null
    says: Uplift Alpha, the weight on what the market pays.
    cites: Appendix N, N.38
  uplift_beta:
    value: null
    says: Uplift Beta, the weight on the squares of Uplift.
    cites: Appendix N, N.38
  uplift_delta:
    value: null
    says: Uplift Delta, the share by which payments may exceed the Minimum Revenue.
    cites: Appendix N, N.38
  tie_breaking_adder:
    value: null
    unit: per MWh
    says: The most by which a price is moved to break a tie.
    cites: Appendix N, N.21H
  under_generation_penalty:
    value: null
    unit: per MWh
    says: The cost of falling short of Schedule Demand.
    cites: Appendix N, N.23A(4)
  over_generation_penalty:
    value: null
    unit: per MWh
    says: The cost of exceeding Schedule Demand.
    cites: Appendix N, N.23A(4)
  energy_limit_penalty:
    value: null
    unit: per MWh
    says: The cost of exceeding an Energy Limit.
    cites: Appendix N, N.23A(4)
  reservoir_penalty:
    value: null
    unit: per MWh
    says: The cost of missing a reservoir's limit or target.
    cites: Appendix N, N.23A(4)
  interconnector_ramp_penalty:
    value: null
    unit: per MWh
    says: The cost of exceeding an interconnector's ramp limit.
    cites: Appendix N, N.23A(4)

unit_data:
  storage: {type: flag, says: The unit can pump or charge.}
  storage_demand: {type: number, unit: MW, says: The MW that a storage unit draws while it pumps or charges.}
  weather_driven: {type: flag, says: The unit's output follows the weather.}
  stepwise: {type: flag, says: The unit is held down by limits and moves in steps.}
  can_be_sent_to_a_level: {type: flag, formerly: takes_targets, says: The unit can be sent to a level.}
  # Only the market schedule uses the rest.
  price_maker: {type: flag, says: The market schedule chooses the unit's output.}
  autonomous: {type: flag, says: The unit is an Autonomous Generator Unit.}
  variable: {type: flag, says: The unit is Variable rather than Predictable.}
  wind_power: {type: flag, says: The unit is a Wind Power Unit.}
  under_test: {type: flag, says: The unit is under test.}
  no_load_cost: {type: number, unit: money/h, says: The cost of each hour on.}
  start_cost: {type: number, unit: money, says: The cost of a start whose warmth has no cost of its own.}
  start_cost_hot: {type: number, unit: money, says: The cost of a hot start.}
  start_cost_warm: {type: number, unit: money, says: The cost of a warm start.}
  start_cost_cold: {type: number, unit: money, says: The cost of a cold start.}
  shutdown_cost: {type: number, unit: money, says: The cost of calling on a Demand Side Unit.}
  energy_limit: {type: number, unit: MWh, says: The most MWh in the Trading Day.}
  revised_energy_limit: {type: number, unit: MWh, says: The Energy Limit as it was submitted again.}
  energy_limit_factor: {type: number, unit: ratio, says: The share of the Energy Limit that is allowed in the overlap.}
  energy_limit_from: {type: number, unit: hours, says: The hours into the Trading Day at which the Energy Limit begins.}
  energy_limit_to: {type: number, unit: hours, says: The hours into the Trading Day at which it ends.}
  reservoir: {type: text, says: The name of the unit's reservoir.}
  minimum_reservoir_capacity: {type: number, unit: MWh, says: The fewest MWh in the reservoir.}
  maximum_reservoir_capacity: {type: number, unit: MWh, says: The most MWh in the reservoir.}
  operational_reservoir_capacity: {type: number, unit: MWh, says: The most MWh in the reservoir on this day.}
  target_reservoir_level: {type: number, unit: MWh, says: The fewest MWh at the end of the Trading Day.}
  target_reservoir_level_percent: {type: number, says: The percentage of that target which is due at the end of the horizon.}
  cycle_efficiency: {type: number, unit: ratio, says: The MWh stored for each MWh drawn.}
  interconnector: {type: text, says: The name of the unit's interconnector.}
  aggregate_ramp_rate: {type: number, unit: MW/min, says: The MW a minute by which the interconnector's flow may change.}
  initial_level: {type: number, unit: MW, says: The MW in the period before the Trading Day.}
  initial_on: {type: flag, says: The unit was on in that period.}
  initial_hours: {type: number, unit: hours, says: The hours for which it had been on or off.}
  initial_reservoir_level: {type: number, unit: MWh, says: The MWh in the reservoir when the Trading Day begins.}

memory:
  maximising: {type: flag, says: A maximisation is under way.}
  last_mwof_level: {type: number, unit: MW, says: 'The level of the latest MWOF, alone or merged.'}
  ready_to_pump: {type: flag, says: An SCP has readied the unit for a PUMP.}

outputs:
  maximisation_flag: {type: flag, title: Maximisation Flag, cites: 'Appendix P, Table 6'}
