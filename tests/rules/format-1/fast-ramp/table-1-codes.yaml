table: codes
rows:
  - {id: fast, code: FAST, says: Move to a given level at the fast rate., cites: 'Example proposal, adding to Table 1'}
