# yaml-language-server: $schema=../schemas/codes.json
table: codes
kind: codes
title: The instructions that the system operator issues
cites: Appendix P, P.10, Table 1
rows:
  - {id: sync, code: SYNC, says: Connect to the system and start up., cites: 'Table 1, row 1'}
  - {id: mwof, code: MWOF, says: Move to a given level., cites: 'Table 1, row 2'}
  - {id: desy, code: DESY, says: Shut down and disconnect., cites: 'Table 1, row 3'}
  - {id: pgen, code: GOOP, combination: PGEN, says: A storage unit is to generate., cites: 'Table 1, row 4'}
  - {id: pump, code: GOOP, combination: PUMP, says: A storage unit is to pump or charge., cites: 'Table 1, row 5'}
  - {id: sct, code: GOOP, combination: SCT, says: A storage unit is to spin ready to generate., cites: 'Table 1, row 6'}
  - {id: scp, code: GOOP, combination: SCP, says: A storage unit is to spin ready to pump., cites: 'Table 1, row 7'}
  - {id: trip, code: TRIP, says: Records afterwards that the unit dropped off the system., cites: 'Table 1, row 8'}
  - {id: locl, code: WIND, combination: LOCL, says: Limits output for a local constraint., cites: 'Table 1, row 9'}
  - {id: lclo, code: WIND, combination: LCLO, says: Lifts a local constraint., cites: 'Table 1, row 10'}
  - {id: curl, code: WIND, combination: CURL, says: Limits output for an all-island curtailment., cites: 'Table 1, row 11'}
  - {id: crlo, code: WIND, combination: CRLO, says: Lifts a curtailment., cites: 'Table 1, row 12'}
  - {id: mxon, code: MXON, says: Go to the Short Term Maximisation Capability., cites: 'Table 1, row 13'}
  - {id: mxof, code: MXOF, says: End a maximisation., cites: 'Table 1, row 14'}
  - {id: fail, code: FAIL, says: Records afterwards that a start did not happen., cites: 'Table 1, row 15'}
