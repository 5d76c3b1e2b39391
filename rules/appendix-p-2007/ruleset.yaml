# yaml-language-server: $schema=../schemas/ruleset.json
format: 1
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

unit_data:
  storage: {type: flag, says: The unit can pump or charge.}
  storage_demand: {type: number, says: The MW that a storage unit draws while it pumps or charges.}
  weather_driven: {type: flag, says: The unit's output follows the weather.}
  stepwise: {type: flag, says: The unit is held down by limits and moves in steps.}
  takes_targets: {type: flag, says: The unit can be sent to a level.}

memory:
  maximising: {type: flag, says: A maximisation is under way.}
  last_mwof_level: {type: number, says: 'The level of the latest MWOF, alone or merged.'}
  ready_to_pump: {type: flag, says: An SCP has readied the unit for a PUMP.}
