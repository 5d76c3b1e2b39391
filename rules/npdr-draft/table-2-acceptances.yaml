# yaml-language-server: $schema=../schemas/acceptances.json
table: acceptances
amend:
  - id: mwof
    says: A MWOF buys the move to its level, and any pause owed there, and closes to a SYNC, a limit or the FPN.
    then:
      close_to: [{profile_of: SYNC}, open_limit, fpn]
