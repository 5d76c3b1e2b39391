# yaml-language-server: $schema=../schemas/cancellation.json
table: cancellation
kind: cancellation
title: What a real instruction does to a pseudo instruction that is still to come
cites: Appendix O, paragraphs 16 and 18
rows:
  - id: same-time
    says: A real instruction cancels an earlier one's pseudo instruction that falls at its own time.
    cites: Appendix O, paragraph 18
    when: time == pseudo_time
    then: {outcome: cancel}
  - id: overtaken
    says: A pseudo instruction is not created if another real instruction comes first.
    cites: Appendix O, paragraph 16
    reading: 25
    then: {outcome: cancel}
