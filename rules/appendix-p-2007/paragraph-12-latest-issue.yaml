# yaml-language-server: $schema=../schemas/selection.json
table: latest-issue
kind: selection
title: Any instructions at one time, issued at different times
cites: Appendix P, P.12(a)
rows:
  - id: latest-issue
    says: An instruction gives way to one issued later for the same time.
    cites: Appendix P, P.12(a)
    then: {keep: greatest, of: issue_time, ties: all}
