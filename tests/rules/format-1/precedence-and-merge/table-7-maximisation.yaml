table: maximisation
# The inherited rows would overwrite the merged level, or ignore the pair.
rows:
  - id: mxof-with-level
    before: ended-by-mxof
    says: A MXOF that took in a MWOF ends any maximisation, and heads for that MWOF's level.
    cites: Example proposal, adding to Table 7
    match: {code: MXOF, merged_with: MWOF}
    when: given(target)
    then:
      set: {target: 'min(target, first(unit.maximum_generation, target))'}
      remember: {maximising: false, last_mwof_level: 'min(target, first(unit.maximum_generation, target))'}

  - id: ended-by-mxof
    says: Any other MXOF ends the maximisation, and the unit returns to the level of its last MWOF.
    cites: Example proposal, amending Table 7, row 3
    match: {code: MXOF}
    when: memory.maximising and ('MWOF' not in merged_with or not given(target))
    then:
      set: {target: 'first(memory.last_mwof_level, starting_level)'}
      remember: {maximising: false}
