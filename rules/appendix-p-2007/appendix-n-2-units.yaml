# yaml-language-server: $schema=../schemas/schedule-units.json
table: schedule-units
kind: schedule-units
title: The class of each unit
cites: Appendix N, N.1, N.6, N.15 and Table 1
rows:
  - id: classes
    says: >-
      Unless the units table says otherwise, dispatchable and Interconnector Units are Price Makers, and wind and solar
      are Variable.
    cites: Appendix N, N.1, N.6 and N.15
    then:
      set:
        price_maker: first(unit.price_maker, unit.dispatchable or unit.unit_type == 'interconnector')
        variable: first(unit.variable, unit.unit_type in ['wind', 'solar'])
        wind_power: first(unit.wind_power, unit.unit_type == 'wind')
  - id: autonomous
    says: A unit that is no Price Maker, and can be neither dispatched nor controlled, is Autonomous.
    cites: Appendix N, N.4E and N.15
    when: not unit.price_maker and not unit.dispatchable and not unit.controllable
    then:
      set: {autonomous: true}
  - id: under-test
    says: A Price Maker under test runs to its nomination for the whole horizon, as a Predictable Price Taker does.
    cites: Appendix N, Table 1, Unit Under Test and Nomination Profile
    when: unit.under_test and unit.price_maker
    then:
      set: {price_maker: false, variable: false, wind_power: false}
  - id: storage
    says: A Pumped Storage Unit has no Block Load, and no start cost unless it gives one.
    cites: Appendix N, N.23A(2)(f)
    when: unit.storage
    then:
      set:
        block_load_flag: false
        start_cost: first(unit.start_cost, 0)
