# yaml-language-server: $schema=../schemas/unit-types.json
table: unit-types
kind: unit-types
title: The values of unit_type, and what each implies where the units table is silent
cites: Appendix O, paragraphs 6 and 10
rows:
  - id: generator
    says: A thermal, hydro or dual-rated unit is dispatchable.
    cites: Appendix O, paragraph 2
    unit_type: generator
    defaults: {dispatchable: true}
  - id: demand-side
    says: A Demand Side Unit is dispatchable. It submits no Minimum Stable Generation, so that variable is zero.
    cites: Appendix O, paragraph 10; Appendix I, Table 2; F.2.1.2
    reading: 38
    unit_type: demand_side
    defaults: {dispatchable: true, minimum_stable_generation: 0}
  - id: pumped-storage
    says: A Pumped Storage Unit draws its Pumping Capacity.
    cites: Appendix O, paragraph 10, Pumping Capacity
    unit_type: pumped_storage
    defaults: {dispatchable: true, storage: true, storage_demand: unit.pumping_capacity}
  - id: battery
    says: A Battery Storage Unit draws its Battery Storage Capacity.
    cites: Appendix O, paragraph 10, Battery Storage Capacity
    unit_type: battery
    defaults: {dispatchable: true, storage: true, storage_demand: unit.battery_storage_capacity}
  - id: wind
    says: A Wind Power Unit is controllable and has Priority Dispatch.
    cites: Appendix O, paragraph 37(e)
    unit_type: wind
    defaults: {controllable: true, priority_dispatch: true, weather_driven: true}
  - id: solar
    says: Solar is not named, and falls among the priority units that are not dispatchable.
    cites: Appendix O, paragraph 37(e)
    unit_type: solar
    defaults: {controllable: true, priority_dispatch: true}
  - id: autonomous
    says: An autonomous unit can be neither dispatched nor controlled.
    cites: Appendix O, paragraph 6
    unit_type: autonomous
  - id: no-plant
    says: These units stand for trades or interconnectors, and have no plant to instruct.
    cites: Appendix O, paragraph 6; F.2.4.6 and F.2.4.7
    unit_type: [assetless, trading, supplier, interconnector, interconnector_error, interconnector_residual_capacity]
