# yaml-language-server: $schema=../schemas/register.json
table: register
kind: register
title: The unit_type of a unit that only SEMO's register describes
cites: Appendix O, paragraph 6
# The Code does not give SEMO's abbreviations. Those marked "not seen" are in no report or public client at hand.
rows:
  - id: wind
    says: A generator whose fuel is wind is a Wind Power Unit.
    cites: Appendix O, paragraph 37(e)
    match: {resource_type: GEN, fuel_type: WIND}
    then: {unit_type: wind}
  - id: solar
    says: A generator whose fuel is sunlight is a solar unit.
    cites: Appendix O, paragraph 37(e)
    match: {resource_type: GEN, fuel_type: SOLAR}  # not seen
    then: {unit_type: solar}
  - id: pumped-storage
    says: A generator that stores water is a Pumped Storage Unit.
    cites: Appendix O, paragraph 10, Pumping Capacity
    match: {resource_type: GEN, fuel_type: PUMP_STORAGE}
    then: {unit_type: pumped_storage}
  - id: battery
    says: A generator that is a battery is a Battery Storage Unit.
    cites: Appendix O, paragraph 10, Battery Storage Capacity
    match: {resource_type: GEN, fuel_type: [BATTERY, BATTERY_STORAGE]}  # not seen
    then: {unit_type: battery}
  - id: generator
    says: A generator that burns fuel or runs on water is taken to be dispatchable.
    cites: Appendix O, paragraph 2
    match: {resource_type: GEN, fuel_type: [GAS, MULTI_FUEL, OIL, DISTILLATE, BIOMASS, HYDRO, COAL, PEAT]}
    then: {unit_type: generator}
  - id: demand-side
    says: A Demand Side Unit is one whatever its fuel.
    cites: Appendix O, paragraph 10, Dispatchable Quantity
    match: {resource_type: DSU}
    then: {unit_type: demand_side}
  - id: interconnector
    says: SEMO gives an interconnector's own flows under this type.
    cites: F.2.4.6
    match: {resource_type: IU}
    then: {unit_type: interconnector}
  - id: interconnector-error
    says: This is an Interconnector Error Unit.
    cites: F.2.4.7
    match: {resource_type: IEU}
    then: {unit_type: interconnector_error}
  - id: interconnector-residual-capacity
    says: This is an Interconnector Residual Capacity Unit.
    cites: F.2.4.7
    match: {resource_type: IRCU}  # not seen
    then: {unit_type: interconnector_residual_capacity}
  - id: assetless
    says: This is an Assetless Unit.
    cites: Appendix O, paragraph 6
    match: {resource_type: AU}  # not seen
    then: {unit_type: assetless}
  - id: trading
    says: This is a Trading Unit.
    cites: Appendix O, paragraph 6
    match: {resource_type: TU}  # not seen
    then: {unit_type: trading}
  - id: supplier
    says: This is a Supplier Unit.
    cites: Appendix O, paragraph 6
    match: {resource_type: SU}  # not seen
    then: {unit_type: supplier}
