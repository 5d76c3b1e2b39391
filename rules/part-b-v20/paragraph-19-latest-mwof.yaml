# yaml-language-server: $schema=../schemas/selection.json
table: latest-mwof
kind: selection
title: MWOFs at one time, issued at different times
cites: Appendix O, paragraph 19, first sentence
rows:
  - id: latest-mwof
    says: A MWOF gives way to one issued later for the same time.
    cites: Appendix O, paragraphs 17 and 19
    match: {code: MWOF}
    then: {keep: greatest, of: issue_time, ties: all}
