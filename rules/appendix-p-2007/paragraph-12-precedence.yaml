# yaml-language-server: $schema=../schemas/precedence.json
table: precedence
kind: precedence
title: The order of instructions issued together for one time
cites: Appendix P, P.12(a)
rows:
  - {id: trip, code: TRIP, says: A TRIP has this place in the order., cites: 'Appendix P, P.12(a)(i)'}
  - {id: mwof, code: MWOF, says: A MWOF has this place in the order., cites: 'Appendix P, P.12(a)(ii)'}
  - {id: mxon, code: MXON, says: A MXON has this place in the order., cites: 'Appendix P, P.12(a)(iii)'}
  - {id: sync, code: SYNC, says: A SYNC has this place in the order., cites: 'Appendix P, P.12(a)(iv)'}
  - {id: scp, code: SCP, says: An SCP comes ahead of the PUMP that it readies., cites: 'Appendix P, P.13(b)'}
  - {id: goop, code: GOOP, says: Any other GOOP has this place in the order., cites: 'Appendix P, P.12(a)(v)'}
  - {id: wind, code: WIND, says: A limit or release has this place in the order., cites: 'Appendix P, P.12(a)(vi)'}
  - {id: mxof, code: MXOF, says: A MXOF has this place in the order., cites: 'Appendix P, P.12(a)(vii)'}
  - {id: desy, code: DESY, says: A DESY has this place in the order., cites: 'Appendix P, P.12(a)(viii)'}
  - {id: fail, code: FAIL, says: 'The Code leaves FAIL out, and it comes last.', cites: 'Appendix P, P.12(a)', reading: 5}
