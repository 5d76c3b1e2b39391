rules: ..
unit: generator
fpn: 200
meter: 97
readings: {imbalance_price: 60}
offers: [00:00 inc 260 50, 00:00 inc 400 80, 00:00 dec 260 30, 00:00 dec 400 45]
instructions: [18:00-1 MWOF 200]
scenarios:
  - title: A shortfall has a negative value
    working: Half an hour at 200 MW is 100 MWh. The meter is 3 short, at 60 each.
    expect:
      quantities: {10:00: {uninstructed_mwh: -3, uninstructed_value: -180, note: null}}

  - title: With no price there is an energy but no value
    working: The meter is 3 short, and the price ends at 10:30.
    readings: {imbalance_price: {10:00: 60, 10:30: null}}
    expect:
      quantities:
        10:00: {uninstructed_value: -180}
        10:30: {uninstructed_mwh: -3, uninstructed_value: null, note: no_imbalance_price}

  - title: With no meter reading there is neither
    working: Both need the Metered Quantity.
    meter: []
    expect:
      quantities: {10:00: {uninstructed_mwh: null, uninstructed_value: null, note: no_metered_mwh}}

  - title: Only a band that is dearer than the imbalance price earns a premium
    working: >
      The MWOF climbs from 200 to 300 MW in 10 minutes and closes in 10. Its tip above 260 MW is 8 x 40 / 2 = 160
      MW-minutes, and the PMWO adds 20 x 40 = 800. At 80 less 60, those earn 160 / 3 and 800 / 3. Band 1, at 50,
      earns nothing.
    energy: MW-min
    instructions: [18:00-1 MWOF 200, 14:00 MWOF 300, 14:30 MWOF 200]
    expect:
      acceptances:
        14:00 MWOF band=1: {offer: 840, premium: 0}
        14:00 MWOF band=2: {offer: 160, premium: 160/3}
        14:10 PMWO band=1: {offer: 1200, premium: 0}
        14:10 PMWO band=2: {offer: 800, premium: 800/3}

  - title: An offer with no price has no premium
    working: The volumes are those above, in one band.
    energy: MW-min
    offers: []
    instructions: [18:00-1 MWOF 200, 14:00 MWOF 300, 14:30 MWOF 200]
    expect:
      acceptances:
        14:00 MWOF: {offer: 1000, premium: null, note: no_offer_price}
        14:10 PMWO: {offer: 2000, premium: null, note: no_offer_price}
