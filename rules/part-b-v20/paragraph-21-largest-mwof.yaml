# yaml-language-server: $schema=../schemas/selection.json
table: largest-mwof
kind: selection
title: MWOFs at one time, issued together
cites: Appendix O, paragraph 21
rows:
  - id: largest-mwof
    says: Of MWOFs issued together for one time, the highest wins.
    cites: Appendix O, paragraph 21
    match: {code: MWOF}
    then: {keep: greatest, of: target, per: issue_time, ties: one}
