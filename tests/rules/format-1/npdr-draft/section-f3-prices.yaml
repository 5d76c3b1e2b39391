# yaml-language-server: $schema=../schemas/prices.json
table: prices
rows:
  - id: free-limits
    says: A limit on a controllable unit that has no Priority Dispatch is priced at zero.
    cites: F.3.2.5
    match: {code: [CURL, LOCL]}
    when: not unit.dispatchable and not unit.priority_dispatch
    then: {offer_price: 0, bid_price: 0}
