# yaml-language-server: $schema=../schemas/instruction-checks.json
table: instruction-data
kind: instruction-checks
title: Dispatch Instructions that may be slips
cites: Appendix O, paragraphs 21 and 23
# The Code says how to profile each of these, so the rows only warn.
rows:
  - id: two-targets
    says: >-
      Another MWOF with the same effective and issue times has a higher target, so this one is not used. If it is a
      correction, give it a later issue_time.
    cites: Appendix O, paragraph 21
    columns: [target_level]
    match: {code: MWOF}
    when: value < highest_alike
    then: {severity: warning}
  - id: far-above-maximum
    says: A target is over twice Maximum Generation, and will be capped. See whether either figure is a slip.
    cites: Appendix O, paragraph 23, though the factor is not in it
    columns: [target_level]
    match: {code: [MWOF, SYNC]}
    when: given(unit.maximum_generation) and value > 2 * unit.maximum_generation
    then: {severity: warning}
