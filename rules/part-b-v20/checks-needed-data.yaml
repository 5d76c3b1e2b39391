# yaml-language-server: $schema=../schemas/unit-checks.json
table: needed-data
kind: unit-checks
title: Technical data that profiling will look for
cites: Appendix I, Table 2
# Which of these a run reaches depends on the unit's level, so only profiling can be sure.
rows:
  - id: ramping
    says: A unit that is instructed lacks data that it needs to ramp. Fill it in from its Technical Offer Data.
    cites: Appendix O, paragraphs 28 and 29
    columns: [minimum_stable_generation, ramp_up_rate_1, ramp_down_rate_1]
    match: {instructed: true}
    when: not given(value) and not unit.stepwise and unit.unit_type != 'demand_side'
    then: {severity: error}
  - id: demand-side
    says: A Demand Side Unit that is instructed lacks a rate. Fill it in from its Technical Offer Data.
    cites: Appendix O, paragraph 10
    columns: [maximum_ramp_up_rate, maximum_ramp_down_rate]
    match: {instructed: true}
    when: not given(value) and not unit.stepwise and unit.unit_type == 'demand_side'
    then: {severity: error}
  - id: loading
    says: >-
      A unit that is told to start or stop lacks a rate for below Minimum Stable Generation. Fill it in from its
      Technical Offer Data.
    cites: Appendix O, paragraphs 27 and 30
    columns: [loading_rate_hot_1, loading_rate_warm_1, loading_rate_cold_1, deloading_rate_1]
    match: {received: [SYNC, DESY]}
    when: >-
      not given(value) and not unit.stepwise and unit.unit_type != 'demand_side' and (not
      given(unit.minimum_stable_generation) or unit.minimum_stable_generation != 0)
    then: {severity: error}
  - id: loading-in-reserve
    says: >-
      A unit lacks a rate that profiling will need if it goes below Minimum Stable Generation. Fill it in, unless it
      stays above.
    cites: Appendix O, paragraphs 27 and 30
    columns: [loading_rate_hot_1, loading_rate_warm_1, loading_rate_cold_1, deloading_rate_1]
    match: {instructed: true}
    when: >-
      not given(value) and not unit.stepwise and unit.unit_type != 'demand_side' and received not in ['SYNC', 'DESY']
      and (not given(unit.minimum_stable_generation) or unit.minimum_stable_generation != 0)
    then: {severity: warning}
  - id: block-load
    says: The Block Load Flag is set, but a block load is missing. Fill it in, or clear the flag.
    cites: Appendix O, paragraph 27(a)(i)
    columns: [block_load_hot, block_load_warm, block_load_cold]
    match: {instructed: true}
    when: not given(value) and not unit.stepwise and unit.block_load_flag
    then: {severity: error}
  - id: on-time
    says: >-
      A unit that is told to start has no Minimum On Time, so that acceptance may close too soon. Give it in hours,
      as minimum_down_time for a Demand Side Unit.
    cites: Appendix O, Table 2
    columns: [minimum_on_time]
    match: {received: SYNC}
    when: not given(value) and not unit.stepwise
    then: {severity: warning}
  - id: off-time
    says: A unit that is told to stop has no Minimum Off Time, so that acceptance may close too soon. Give it in hours.
    cites: Appendix O, Table 2
    columns: [minimum_off_time]
    match: {received: DESY}
    when: not given(value) and not unit.stepwise and unit.unit_type != 'demand_side'
    then: {severity: warning}
  - id: maximisation
    says: A unit that is told to maximise has no level to go to. Give its Short Term Maximisation Capability in MW.
    cites: Appendix O, paragraph 10
    columns: [short_term_maximisation_capability]
    match: {received: MXON}
    when: not given(value) and not unit.stepwise
    then: {severity: error}
  - id: pumping
    says: A unit that is told to pump has no level to go to. Give its Pumping Capacity in MW.
    cites: Appendix O, paragraph 10
    columns: [pumping_capacity]
    match: {received: PUMP}
    when: not given(value) and unit.unit_type == 'pumped_storage'
    then: {severity: error}
  - id: charging
    says: A battery that is told to charge has no level to go to. Give its Battery Storage Capacity in MW.
    cites: Appendix O, paragraph 10
    columns: [battery_storage_capacity]
    match: {received: PUMP}
    when: not given(value) and unit.unit_type == 'battery'
    then: {severity: error}
  - id: cap
    says: Nothing caps the unit's targets. Fill it in, or dispatchable_quantity for a Demand Side Unit.
    cites: Appendix O, paragraph 10
    columns: [maximum_generation]
    match: {received: [MWOF, SYNC]}
    when: not given(value) and unit.can_be_sent_to_a_level
    then: {severity: warning}
