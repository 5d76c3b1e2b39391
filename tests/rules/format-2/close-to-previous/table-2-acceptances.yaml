table: acceptances
amend:
  - id: mwof
    says: A MWOF buys the move to its level, and any pause owed there, and closes to the acceptance before it.
    cites: Example proposal, amending Table 2
    then: {close_to: [previous_acceptance]}
