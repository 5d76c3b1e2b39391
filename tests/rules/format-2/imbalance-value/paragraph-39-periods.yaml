table: periods
rows:
  - id: uninstructed
    says: The uninstructed energy is the Metered Quantity less the Dispatch Quantity, valued at the imbalance price.
    cites: The invented proposal imbalance-value
    then:
      set:
        uninstructed_mwh: metered_mwh - quantity_mwh
        uninstructed_value: uninstructed_mwh * imbalance_price
