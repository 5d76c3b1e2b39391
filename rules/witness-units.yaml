# The invented plant from which `semrules diff --witness` builds its scenarios. No rule reads this file.
# It names no unit type or code: the search gives this data to each type that the two rule sets define.
format: 1

# Every scenario starts with these columns of the units table.
always:
  registered_capacity: 200
  maximum_generation: 200
  minimum_stable_generation: 100
  short_term_maximisation_capability: 220
  minimum_on_time: 1
  minimum_off_time: 0.5
  loading_rate_hot_1: 20
  loading_rate_warm_1: 10
  loading_rate_cold_1: 5
  ramp_up_rate_1: 5
  ramp_down_rate_1: 5
  deloading_rate_1: 10
  pumping_capacity: 80
  battery_storage_capacity: 60
  maximum_ramp_up_rate: 4
  maximum_ramp_down_rate: 10

# Each group is added now and then, and more often if the changed rule names one of its columns.
sometimes:
  - {hot_cooling_boundary: 1, warm_cooling_boundary: 4}
  - {block_load_flag: true, block_load_hot: 40, block_load_warm: 30, block_load_cold: 20}
  - {ramp_up_rate_1: 3, ramp_down_rate_1: 7}
  - {ramp_up_break_point_1: 150, ramp_up_rate_2: 2}
  - {ramp_down_break_point_1: 150, ramp_down_rate_2: 2}
  - {deload_break_point: 50, deloading_rate_2: 5}
  - {load_up_break_point_hot_1: 50, loading_rate_hot_2: 5}
  - {load_up_break_point_warm_1: 50, loading_rate_warm_2: 5}
  - {load_up_break_point_cold_1: 40, loading_rate_cold_2: 10}
  - {soak_time_hot_1: 10, soak_time_trigger_point_hot_1: 50}
  - {soak_time_warm_1: 10, soak_time_trigger_point_warm_1: 50}
  - {soak_time_cold_1: 10, soak_time_trigger_point_cold_1: 40}
  - {minimum_on_time: 0, soak_time_cold_1: 20, soak_time_trigger_point_cold_1: 100}
  - {dwell_time_up_1: 10, dwell_time_up_trigger_point_1: 150}
  - {dwell_time_down_1: 10, dwell_time_down_trigger_point_1: 150}
  - {dwell_time_1: 10, dwell_time_trigger_point_1: 150}
  - {start_of_restricted_range_1: 110, end_of_restricted_range_1: 160}
  - {minimum_on_time: 0.5, minimum_off_time: 1}
  - {minimum_on_time: 0, minimum_off_time: 0}
  - {maximum_on_time: 1, minimum_down_time: 1, maximum_down_time: 2, dispatchable_quantity: 150}
  - {engineering_tolerance: 0.01}
  - {minimum_output: 20, end_point_of_start_up_period: 60}

# MW, for targets, notifications and availability.
levels: [0, 50, 100, 120, 150, 180, 200, 250]

# Price Quantity Pairs, as [MW, incremental price, decremental price].
offers: [[100, 50, 40], [250, 70, 60]]

# Hz, as [nominal, average], for a change that reads the frequency.
frequencies: [[50, 49.9], [50, 50.1], [50, 50], [50, 49.99], [50, 50.01], [50, 49.5], [50, 50.5]]
