# yaml-language-server: $schema=../schemas/volumes.json
table: volumes
kind: volumes
title: The two curves between which an accepted volume lies
cites: F.2.1.5 and F.2.1.6
rows:
  - id: offer
    says: An accepted offer is the area by which a profile lies above the one before it.
    cites: F.2.1.5
    reading: [21, 29]
    match: {side: offer}
    then: {from: previous_profile, to: profile}
  - id: bid
    says: An accepted bid is the area by which a profile lies below the one before it.
    cites: F.2.1.6
    reading: [21, 29]
    match: {side: bid}
    then: {from: previous_profile, to: profile}
