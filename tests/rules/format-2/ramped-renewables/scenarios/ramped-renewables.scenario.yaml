rules: ..
energy: MW-min
unit: wind
with: {ramp_up_rate_1: 2, ramp_down_rate_1: 4}
outturn: 80
scenarios:
  - title: A limit is set, raised and lifted
    working: >
      Down 60 MW takes 15 minutes, up 20 takes 10 and up 40 takes 20. The bid is 450 + 60 x 5, then 500 + 40 x 10,
      then 400.
    instructions: [10:00 WIND/CURL 20, 10:20 WIND/CURL 40, 10:40 WIND/CRLO]
    expect:
      profile: [10:00 80, 10:15 20, 10:20 20, 10:30 40, 10:40 40, 11:00 80]
      acceptances: {10:00 WIND/CURL: -2050}
      imbalances: {}

  - title: Availability that drops beneath a ramp takes the unit with it
    working: At 10:05 the unit is at 60 MW and availability drops to 40. The last 20 MW take 5 minutes from there.
    outturn: [09:00 80, 10:05 40]
    instructions: [10:00 WIND/CURL 20]
    expect:
      profile: [10:00 80, 10:05 60, 10:05 40, 10:10 20]
      acceptances: {10:00 WIND/CURL: -500}  # 50 on the way to 60, 50 on the way to 20, and 20 x 20
      imbalances: {}

  - title: A released limit rises to the one above it, and both rise to availability together
    working: >
      The LOCL has 50 + 20 x 35 + 100. The CURL has 50 on the way down, 20 x 5, and 100 on the way back to the LOCL.
    instructions: [10:00 WIND/LOCL 60, 10:10 WIND/CURL 40, 10:20 WIND/CRLO, 10:40 WIND/LCLO]
    expect:
      profile: [10:00 80, 10:05 60, 10:10 60, 10:15 40, 10:20 40, 10:30 60, 10:40 60, 10:50 80]
      acceptances: {10:00 WIND/LOCL: -850, 10:10 WIND/CURL: -250}
      imbalances: {}

  - title: A ramp carries on over midnight
    working: From 20 MW at 23:50, 2 MW a minute meets the next day's 50 MW of availability at 00:05.
    outturn: [20:00 80, 00:00+1 50]
    instructions: [22:00 WIND/CURL 20, 23:50 WIND/CRLO]
    expect:
      profile: [22:00 80, 22:15 20, 23:50 20, 00:05+1 50]
      imbalances: {}
