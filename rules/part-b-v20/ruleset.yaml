# yaml-language-server: $schema=../schemas/ruleset.json
format: 2
name: part-b-v20
title: Appendix O in version 20 of Part B
says: >-
  Rebuilt from the words that Mod_15_18 strikes out, since version 20 itself was not at hand. The proposal's text
  runs deletions and insertions together, so some rows are inferred.

parameters:
  time_zone:
    value: Europe/Dublin
    says: Days are counted in Irish local time.
    cites: Appendix O, paragraph 32(b)
    reading: 1
  day_start:
    value: -60
    unit: minutes after local midnight
    says: A run covers Trading Days, which begin at 23:00 the evening before.
    cites: Appendix O, paragraphs 17 and 32(b)
  trading_day_start:
    value: -60
    unit: minutes after local midnight
    says: A new day's technical data comes into force at 23:00 the evening before.
    cites: Appendix O, paragraph 32(b)
    reading: 1
  settlement_period:
    value: 30
    unit: minutes
    says: The length of an Imbalance Settlement Period.
    cites: Appendix O, paragraphs 1(b) and 39
  time_resolution:
    value: 1
    unit: minutes
    says: After sorting and merging, effective times are cut back to a multiple of this. Zero keeps the seconds.
    cites: Appendix O, paragraph 17
    reading: 2
  arrival_rounding:
    value: 0
    unit: minutes
    says: The moment of arrival at a target or another profile is rounded to a multiple of this. Zero is no rounding.
    cites: Appendix O, paragraph 37
  lag_time:
    value: 0
    unit: minutes
    says: How long a unit takes to begin acting on an instruction.
    cites: Appendix O, paragraph 38
  fail_window:
    value: 60
    unit: minutes
    says: How soon after a SYNC a FAIL must come to cancel it.
    cites: Appendix O, Table 5
  spinning_level:
    value: 0
    unit: MW
    says: The very low level to which an SCT sends a storage unit. The Code gives no figure.
    cites: Appendix O, paragraph 37(b)
    reading: 31
  mw_tolerance:
    value: null
    unit: MW
    says: TOLMW, the least Engineering Limit. The user supplies it, for days that have no daily_mw_tolerance.
    cites: F.9.1.2(b)
  regulation_factor:
    value: null
    unit: per unit
    says: FUREG, the System per Unit Regulation Factor. It is set each year, so the user supplies it.
    cites: F.9.1.2(c)

unit_data:
  storage: {type: flag, says: The unit can pump or charge.}
  storage_demand: {type: number, unit: MW, says: The MW that a storage unit draws while it pumps or charges.}
  weather_driven: {type: flag, says: The unit's output follows the weather.}
  stepwise: {type: flag, says: The unit is held down by limits and moves in steps.}
  follows_availability: {type: flag, since: 2, says: The unit's availability counts as its FPN.}
  can_be_sent_to_a_level: {type: flag, formerly: takes_targets, says: The unit can be sent to a level.}

inputs:
  currency:
    per: unit
    type: text
    values: [EUR, GBP]
    says: The currency of the unit's offers. Where it is not given, they are in euro.
    cites: D.4.2.2
    reading: 65
  euro_per_pound: {per: day, type: number, unit: EUR/GBP, says: The Trading Day's exchange rate., cites: D.4.2.2}
  forecast_availability:
    {per: unit and period, type: number, unit: MW, says: The Forecast Availability Profile., cites: D.4.2.8}
  forecast_minimum_output:
    {per: unit and period, type: number, unit: MW, says: The Forecast Minimum Output Profile., cites: D.4.2.9}
  forecast_minimum_stable_generation:
    {per: unit and period, type: number, unit: MW, says: The Forecast Minimum Stable Generation Profile., cites: D.4.2.10}
  energy_limit: {per: unit and day, type: number, unit: MWh, says: The Energy Limit., cites: D.4.2.6(c)}
  no_load_cost: {per: unit and day, type: number, says: The No Load Cost., cites: D.4.3.1(a)}
  start_cost_hot: {per: unit and day, type: number, says: The Hot Start Up Cost., cites: D.4.3.1(b)}
  start_cost_warm: {per: unit and day, type: number, says: The Warm Start Up Cost., cites: D.4.3.1(b)}
  start_cost_cold: {per: unit and day, type: number, says: The Cold Start Up Cost., cites: D.4.3.1(b)}
  shutdown_cost: {per: unit and day, type: number, says: The Shut Down Cost., cites: D.4.3.2}
  daily_mw_tolerance:
    per: day
    type: number
    unit: MW
    says: TOLMW for one Trading Day. On a day that has none, the parameter mw_tolerance serves.
    cites: F.9.1.2(b)
  interconnector:
    per: unit
    type: text
    says: The id of the interconnector to which a residual capacity unit or an error unit belongs.
    cites: F.2.4.7
  interconnector_dispatch_mw:
    per: unit and period
    type: number
    unit: MW
    shared_by: interconnector
    says: An interconnector's Dispatch Quantity, as the system operator submits it.
    cites: F.2.4.6 and F.2.4.7
    reading: 59
  trade_offer_mwh: {per: unit and period, type: number, unit: MWh, says: A trade's offer volume., cites: F.2.4.8}
  trade_offer_price: {per: unit and period, type: number, unit: EUR/MWh, says: That offer's price., cites: F.2.4.8}
  trade_bid_mwh: {per: unit and period, type: number, unit: MWh, says: A trade's negative bid volume., cites: F.2.4.8}
  trade_bid_price: {per: unit and period, type: number, unit: EUR/MWh, says: That bid's price., cites: F.2.4.8}

memory:
  maximising: {type: flag, says: A maximisation is under way.}
  last_mwof_level: {type: number, unit: MW, says: 'The level of the latest MWOF or SYNC, or of a MWOF merged into a DESY.'}

outputs:
  mode: {type: text, title: Mode, cites: F.2.1.3 and F.2.1.4}
  engineering_limit_mw: {unit: MW, adds_up: false, title: qLIMENG, cites: F.9.2.4}
  tolerance_over_mw: {unit: MW, adds_up: false, title: TOLOG, cites: F.9.2.5}
  tolerance_under_mw: {unit: MW, adds_up: false, title: TOLUG, cites: F.9.2.5}
