table: acceptance-outputs
rows:
  - id: premium
    says: An accepted offer earns the amount by which its price exceeds the imbalance price, if it does.
    cites: The invented proposal imbalance-value
    then:
      set:
        premium: offer_mwh * max(offer_price - imbalance_price, 0)
