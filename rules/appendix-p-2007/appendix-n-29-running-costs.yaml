# yaml-language-server: $schema=../schemas/running-costs.json
table: running-costs
kind: running-costs
title: The cost of each Contiguous Operation Period within the Trading Day
cites: Appendix N, N.29 to N.35
rows:
  - id: nothing-carried
    says: Nothing is carried forward for a unit that started on an earlier day, or that stops within this one.
    cites: Appendix N, N.29
    when: not given(start_period) or stop_period <= day_periods
    then:
      set: {carried_forward: 0}
  - id: share-carried
    says: A unit that starts and runs on into the overlap carries forward the overlap's share of its start, by time.
    cites: Appendix N, N.30
    when: given(start_period) and stop_period > day_periods
    then:
      set:
        carried_forward: start_up_cost * (stop_period - day_periods) / (stop_period - start_period + 1)
  - id: started-today
    says: The day of a start bears all of its cost that is not carried forward.
    cites: Appendix N, N.31 and N.32
    when: given(start_period)
    then:
      set: {start_cost: start_up_cost - carried_forward}
  - id: started-before
    says: A unit that was running already bears what the day before carried forward, if anything.
    cites: Appendix N, N.33 and N.34
    when: not given(start_period)
    then:
      set:
        start_cost: first(brought_forward, 0)
  - id: cost-of-running
    says: The Cost of Running is the sum of the energy, no-load and start costs.
    cites: Appendix N, N.35
    then:
      set: {cost_of_running: energy_cost + no_load_cost + start_cost}
