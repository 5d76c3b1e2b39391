# The reports that `semrules fetch` asks SEMO's service for, in order.
url: https://reports.sem-o.com
kept_days: 60

reports:
  - id: instructions-D4
    title: Dispatch Instructions (D+4)
    due: [instructions-revised]
    history: true
    sources:
      - {documents: PUB_DailyDispatchInstrD4}
      - {table: BM-038, time: EffTime, filters_time: false}
  - id: instructions-D1
    title: Dispatch Instructions (D+1)
    due: [instructions]
    history: true
    unless: instructions-D4
    needed: true
    sources:
      - {documents: PUB_DailyDispatchInstrD1}
      - {table: BM-037, time: EffTime, filters_time: false}

  - id: register
    title: Register of units
    # Appendix E has no daily time for it. It is seen to come out with the other daily reports.
    due: [technical-offer-data]
    trading_days: true
    nearest_day: true
    sources:
      - {documents: PUB_DailyUnitData}
      - {table: BM-091, date: TradeDate}
  - id: technical-offer-data
    title: Technical Offer Data
    due: [technical-offer-data]
    trading_days: true
    days_before: 1
    sources:
      - {documents: PUB_DailyTechnicalOfferData}
  - id: fpn
    title: Final Physical Notifications
    due: [fpn]
    trading_days: true
    days_before: 1
    sources:
      - {documents: PUB_DailyFinalPhysicalNotifications}
      - {table: BM-023, time: StartTime}
  - id: technical-characteristics
    title: Technical Characteristics
    due: [technical-characteristics]
    days_before: 1
    sources:
      - {documents: PUB_DlyGenUnitTechCharDataTrans}
      - {table: BM-107, time: EffectiveTime, filters_time: false}
  - id: average-availability
    title: Average Outturn Availability
    due: [outturn-availability]
    days_before: 1
    # Appendix O uses the spot values, and an average beside them would override them.
    for_units_not_in: technical-characteristics
    sources:
      - {documents: PUB_AvgOutturnAvail}
      - {table: BM-101, time: StartTime}
  - id: meter
    title: Meter Data
    due: [meter, meter-revised]
    days_before: 1
    # The table comes first, because only it has the later settlement runs.
    sources:
      - {table: BM-086, time: StartTime}
      - {documents: PUB_DailyMeterDataD1}
  - id: frequency
    title: System Frequency
    due: [frequency]
    days_before: 1
    by_unit: false
    sources:
      - {table: BM-089, time: StartTime}

  - id: dispatch-quantity
    title: Dispatch Quantity
    # Each settlement run works the quantities out again, as it does the tolerances.
    due: [dispatch-quantity, tolerances, tolerances-revised]
    trading_days: true
    published: true
    sources:
      - {table: BM-096, time: StartTime}
  - id: acceptance-volumes
    title: Acceptance volumes and prices
    # The last periods come out a little after the day ends, so the list is read once more with the daily reports.
    due: [accepted-quantities, technical-offer-data]
    trading_days: true
    published: true
    sources:
      - {documents: PUB_5MinImbalPrcSuppInfo, each_period: true}
