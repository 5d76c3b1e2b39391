# yaml-language-server: $schema=../schemas/availability.json
table: availability
kind: availability
title: Which Outturn Availability applies
cites: Appendix P, P.8
rows:
  - id: primary-fuel
    says: The Outturn Availability applies as it is given.
    cites: Appendix P, P.8(3)
    then: {availability: outturn.outturn_availability}
