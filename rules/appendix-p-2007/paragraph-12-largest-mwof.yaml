# yaml-language-server: $schema=../schemas/selection.json
table: largest-mwof
kind: selection
title: MWOFs at one time
cites: Appendix P, P.12(b)
rows:
  - id: largest-mwof
    says: Of MWOFs for one time the highest wins, whenever they were issued.
    cites: Appendix P, P.12(b)
    match: {code: MWOF}
    then: {keep: greatest, of: target, ties: one}
