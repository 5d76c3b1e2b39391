# yaml-language-server: $schema=../schemas/pseudo.json
table: pseudo
amend:
  - id: psyn
    says: Once a start has reached Minimum Stable Generation, soaked there and run its Minimum On Time, a PSYN holds it.
    reading: [24, 27]
    when: not is_part_of_split
    then:
      at: latest(arrival, pause_end, time + hours(unit.minimum_on_time))
  - id: pmwo
    then: {close_to: [{profile_of: SYNC}, fpn]}
  - id: pdes
    says: A Minimum Off Time after a DESY reaches 0 MW, a PDES holds the unit off.
    then:
      at: latest(arrival, arrival + hours(unit.minimum_off_time))
      close_to: [{profile_of: SYNC}, fpn]
  - id: ppge
    then: {close_to: [{profile_of: SYNC}, fpn]}
  - id: pmxn
    then: {close_to: [{profile_of: SYNC}, fpn]}
  - id: pmxf
    then: {close_to: [{profile_of: SYNC}, fpn]}
  - id: poff
    then: {close_to: [{profile_of: SYNC}, fpn]}
  - id: pcod
    then: {close_to: [{profile_of: SYNC}, fpn]}
  - id: pisp
    then: {close_to: [{profile_of: SYNC}, fpn]}
