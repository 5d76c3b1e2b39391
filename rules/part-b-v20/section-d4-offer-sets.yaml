# yaml-language-server: $schema=../schemas/offer-sets.json
table: offer-sets
kind: offer-sets
title: Which set of offers prices an acceptance
cites: D.4.2.4 to D.4.2.7
rows:
  - id: submitted
    says: Of the complex and the simple set in force, the one that took effect later prices the acceptance.
    cites: D.4.2.5 to D.4.2.7
    reading: 66
    match: {offer_type: [complex, simple]}
    then: {}
  - id: default-data
    says: With no other set in force, the unit's Default Data prices it.
    cites: D.4.2.4
    reading: 66
    then: {}
