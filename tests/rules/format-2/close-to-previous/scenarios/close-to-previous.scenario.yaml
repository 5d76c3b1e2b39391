rules: ..
energy: MW-min
unit: generator
fpn: 200
scenarios:
  - title: A MWOF that cuts another short closes to that one's profile, and not to the FPN
    working: >
      The first MWOF rises from 200 MW to 400 by 10:20 and falls back by 10:40, which gives 3500 in the period. The
      second leaves it at 300 MW at 10:10, reaches 250 at 10:15, and turns up to meet it at 350 MW at 10:25. That undoes
      100 x 5 / 2 + 100 x 5 + 100 x 5 / 2 = 1000. Its PMWO holds 250 MW from 10:15, under it by 500 and then 375.
    window: [10:00, 10:30]
    instructions: [18:00-1 MWOF 200, 10:00 MWOF 400, 10:10 MWOF 250]
    expect:
      acceptances: {10:00 MWOF: 3500, 10:10 MWOF: -1000, 10:15 PMWO: -875}
      imbalances: {}
