# yaml-language-server: $schema=../schemas/schedule-demand.json
table: schedule-demand
kind: schedule-demand
title: What Schedule Demand is built on
cites: Appendix N, N.6, N.13A2 and N.15
rows:
  - id: ex-ante
    says: Ex ante, Schedule Demand starts from Forecast Demand.
    cites: Appendix N, N.15(1)
    match: {run_type: ex-ante}
    then: {basis: forecast, demand: forecast_demand}
  - id: after-18-hours
    says: So it does after the first 18 hours of the indicative ex-post run.
    cites: Appendix N, N.13A2(2)
    match: {run_type: ex-post-indicative}
    when: elapsed >= hours(18)
    then: {basis: forecast, demand: forecast_demand}
  - id: not-metered
    says: Where no unit has meter data, Schedule Demand is taken from the forecasts.
    cites: Appendix N, Table 1, Load Forecast MW
    when: not any_metered and given(forecast_demand)
    then: {basis: forecast, demand: forecast_demand, warn: true}
  - id: actual
    says: Otherwise it is built from what the units did, and any demand that was shed.
    cites: Appendix N, N.6(4) and N.13A2(1)
    then:
      basis: actual
      demand: first(demand_control, 0)
