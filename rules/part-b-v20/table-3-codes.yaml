# yaml-language-server: $schema=../schemas/codes.json
table: pseudo-codes
kind: codes
title: The instructions that the market operator adds
cites: Appendix O, paragraph 15, Table 3
rows:
  - {id: psyn, code: PSYN, pseudo: true, says: Keeps a unit on after its start., cites: 'Table 3, PSYN'}
  - {id: pmwo, code: PMWO, pseudo: true, says: Keeps a unit at the level it was sent to., cites: 'Table 3, PMWO'}
  - {id: pdes, code: PDES, pseudo: true, says: Keeps a unit off after its shutdown., cites: 'Table 3, PDES'}
  - {id: ppge, code: GOOP, combination: PPGE, pseudo: true, says: Keeps a storage unit generating., cites: 'Table 3, PPGE'}
  - {id: pmxn, code: PMXN, pseudo: true, says: Keeps a unit at its maximisation level., cites: 'Table 3, PMXN'}
  - {id: pmxf, code: PMXF, pseudo: true, says: Keeps a unit at its level after a maximisation., cites: 'Table 3, PMXF'}
  - {id: poff, code: POFF, pseudo: true, says: Keeps a unit off when its FPN starts it., cites: 'Table 3, POFF'}
  - {id: pcod, code: PCOD, pseudo: true, says: Renews a hold at new prices., cites: 'Table 3, PCOD'}
  - {id: pisp, code: PISP, pseudo: true, says: Renews a hold in a new period., cites: 'Table 3, PISP'}
