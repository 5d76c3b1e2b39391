# yaml-language-server: $schema=../schemas/unit-types.json
table: unit-types
kind: unit-types
title: The values of unit_type, and what each implies where the units table is silent
cites: Appendix P, P.5 and P.7
rows:
  - id: generator
    says: A thermal, hydro or dual-rated unit is dispatchable.
    cites: Appendix P, P.1
    unit_type: generator
    defaults: {dispatchable: true}
  - id: demand-side
    says: A Demand Side Unit is dispatchable. It submits no Minimum Stable Generation, so that variable is zero.
    cites: Appendix P, P.7(26), (27) and (30)
    reading: 38
    unit_type: demand_side
    defaults: {dispatchable: true, minimum_stable_generation: 0}
  - id: pumped-storage
    says: A Pumped Storage Unit draws its Pumping Capacity.
    cites: Appendix P, P.7(29); Table 8
    unit_type: pumped_storage
    defaults: {dispatchable: true, storage: true, storage_demand: unit.pumping_capacity}
  - id: battery
    says: Batteries are not named. One is treated as pumped storage that draws its Battery Storage Capacity.
    cites: Appendix P, P.7(29)
    unit_type: battery
    defaults: {dispatchable: true, storage: true, storage_demand: unit.battery_storage_capacity}
  - id: wind
    says: A Wind Power Unit is controllable and has Priority Dispatch.
    cites: Appendix P, P.11(8)(e)
    unit_type: wind
    defaults: {controllable: true, priority_dispatch: true, weather_driven: true}
  - id: solar
    says: Solar is not named. Not being dispatchable, it takes limits as wind does.
    cites: Appendix P, P.11(8)(e)
    unit_type: solar
    defaults: {controllable: true, priority_dispatch: true}
  - id: autonomous
    says: An autonomous unit can be neither dispatched nor controlled.
    cites: Appendix P, P.5
    unit_type: autonomous
  - id: no-plant
    says: These units stand for trades or interconnectors, and have no plant to instruct.
    cites: Appendix P, P.5
    unit_type: [assetless, trading, supplier, interconnector, interconnector_error, interconnector_residual_capacity]
