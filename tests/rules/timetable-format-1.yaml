# When each item that semrules reads or computes is due. It is no part of a rule set, and changes no result.
format: 1
time_zone: Europe/Dublin

working_days:
  says: A Working Day is a weekday that is a holiday in neither Ireland nor Northern Ireland.
  weekdays: [Monday, Tuesday, Wednesday, Thursday, Friday]
  holidays:
    - {country: IE}
    - {country: GB, subdivision: NIR}
  # List the Market Operator's non-processing days here, as 2026-12-24.
  closed: []

rows:
  - id: accepted-quantities
    item: Accepted Offer and Bid Quantities
    says: Published after each Imbalance Pricing Period.
    cites: Appendix E, Table 7
    due: {after_each: 5}
  - id: bid-offer-prices
    item: Bid Offer Price
    says: Published after each Imbalance Pricing Period.
    cites: Appendix E, Table 7
    due: {after_each: 5}
  - id: anonymised-offers
    item: Anonymised Price Quantity Pairs
    says: Published after each Imbalance Settlement Period.
    cites: Appendix E, Table 7
    due: {after_each: 30}

  - id: technical-offer-data
    item: Technical Offer Data
    says: Published on the day after the Trading Day.
    cites: Appendix E, Table 8
    due: {days: 1, at: "16:00"}
  - id: outturn-availability
    item: Outturn Availability
    says: Published on the day after the Trading Day.
    cites: Appendix E, Table 8
    due: {days: 1, at: "16:00"}
  - id: fpn
    item: Final Physical Notifications
    says: Published on the day after the Trading Day.
    cites: Appendix E, Table 8
    due: {days: 1, at: "16:00"}
  - id: commercial-offer-data
    item: Commercial Offer Data
    says: Published on the day after the Trading Day.
    cites: Appendix E, Table 8
    due: {days: 1, at: "16:00"}
  - id: instructions
    item: Dispatch Instructions
    says: Published on the day after the Trading Day.
    cites: Appendix E, Table 8
    due: {days: 1, at: "16:00"}
  - id: instructions-revised
    item: Dispatch Instructions, revised
    says: Published again five days after the Trading Day. SEMO calls this report D+4.
    cites: Appendix E, Table 8
    due: {days: 5, at: "17:00"}
  - id: interconnector-trades
    item: SO Interconnector Trades
    says: Published on the day after the Trading Day.
    cites: Appendix E, Table 8
    due: {days: 1, at: "16:00"}
  - id: technical-characteristics
    item: Generator Unit Technical Characteristics
    says: Published on the day after the Trading Day.
    cites: Appendix E, Table 8
    due: {days: 1, at: "16:00"}
  - id: frequency
    item: Nominal and Average System Frequency
    says: Published on the day after the Trading Day.
    cites: Appendix E, Table 8
    due: {days: 1, at: "16:00"}
  - id: meter
    item: Metered Generation by Unit
    says: Published on the first Working Day after the Trading Day.
    cites: Appendix E, Table 8
    due: {working_days: 1, at: "16:00"}
  - id: meter-revised
    item: Metered Generation by Unit, revised
    says: Published again five days after the Trading Day.
    cites: Appendix E, Table 8
    due: {days: 5, at: "17:00"}
  - id: dispatch-quantity
    item: Dispatch Quantity
    says: Published each Working Day. The Code does not say for which day, so the first one after is taken.
    cites: Appendix E, Table 8
    due: {working_days: 1, at: "16:00"}
  - id: tolerances
    item: Tolerances for Over and Under Generation
    says: Published two Working Days after the Trading Day.
    cites: Appendix E, Table 8
    due: {working_days: 2, at: "16:00"}
  - id: tolerances-revised
    item: Tolerances for Over and Under Generation, revised
    says: Published again five Working Days after the Trading Day.
    cites: Appendix E, Table 8
    due: {working_days: 5, at: "17:00"}

  - id: hourly-outturn-availability
    item: Hourly Outturn Availability
    says: Published every hour, for the hour before.
    cites: Appendix E, Table 10
    due: {after_each: 60}
  - id: hourly-instructions
    item: Hourly Dispatch Instructions
    says: Published every hour, for the hour before.
    cites: Appendix E, Table 10
    due: {after_each: 60}
  - id: hourly-interconnector-trades
    item: Hourly SO Interconnector Trades
    says: Published every hour, for the hour before.
    cites: Appendix E, Table 10
    due: {after_each: 60}

  # What the System Operators send to the Market Operator. A row with no `due` has no time on the clock.
  - id: technical-characteristics-submitted
    item: Generator Unit Technical Characteristics, submitted
    says: Sent after each Imbalance Pricing Period, before its price is calculated.
    cites: Appendix K, Table 7
    due: {after_each: 5}
  - id: frequency-submitted
    item: System Characteristics, submitted
    says: Sent after the Trading Day ends, before the Imbalance Settlement Calculation.
    cites: Appendix K, Table 15
  - id: instructions-submitted
    item: Dispatch Instructions, submitted
    says: Sent after each Imbalance Pricing Period, before its price is calculated.
    cites: Appendix K, Table 17
    due: {after_each: 5}
  - id: interconnector-trades-submitted
    item: SO Interconnector Trades, submitted
    says: Sent after each Imbalance Pricing Period, before its price is calculated.
    cites: Appendix K, Table 19
    due: {after_each: 5}
  - id: interconnector-fpn-submitted
    item: SO Interconnector Physical Notifications, submitted
    says: Sent from the end of the Trading Day, before the Imbalance Settlement Calculation.
    cites: Appendix K, Table 21
  - id: imbalance-parameters-submitted
    item: Uninstructed Imbalance Parameters, submitted
    says: Sent two months before the Year or, if later, five Working Days after the regulators decide them.
    cites: Appendix K, Table 31
