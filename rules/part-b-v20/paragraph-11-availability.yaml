# yaml-language-server: $schema=../schemas/availability.json
table: availability
kind: availability
title: Which Outturn Availability applies
cites: Appendix O, paragraph 11
rows:
  - id: secondary-fuel
    says: While the Rating Flag shows the secondary fuel, a dual-rated unit has its secondary availability.
    cites: Appendix O, paragraph 11(d) and (e)
    reading: 35
    when: outturn.rating_flag == 'secondary'
    then: {availability: outturn.secondary_availability}
  - id: primary-fuel
    says: Otherwise the Outturn Availability applies as it is given.
    cites: Appendix O, paragraph 11(c)
    then: {availability: outturn.outturn_availability}
