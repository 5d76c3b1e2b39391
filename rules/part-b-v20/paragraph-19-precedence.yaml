# yaml-language-server: $schema=../schemas/precedence.json
table: precedence
kind: precedence
title: The order of instructions issued together for one time
cites: Appendix O, paragraph 19, second sentence
rows:
  - {id: trip, code: TRIP, says: A TRIP has this place in the order., cites: 'Appendix O, paragraph 19(a)'}
  - id: pump
    code: PUMP
    says: A PUMP has this place in the order.
    cites: Appendix O, paragraph 19(b)
  - {id: mwof, code: MWOF, says: A MWOF has this place in the order., cites: 'Appendix O, paragraph 19(c)'}
  - {id: mxon, code: MXON, says: A MXON has this place in the order., cites: 'Appendix O, paragraph 19(d)'}
  - {id: sync, code: SYNC, says: A SYNC has this place in the order., cites: 'Appendix O, paragraph 19(e)'}
  - {id: goop, code: GOOP, says: Any other GOOP has this place in the order., cites: 'Appendix O, paragraph 19(f)'}
  - {id: wind, code: WIND, says: A limit or release has this place in the order., cites: 'Appendix O, paragraph 19(g)'}
  - {id: mxof, code: MXOF, says: A MXOF has this place in the order., cites: 'Appendix O, paragraph 19(h)'}
  - {id: desy, code: DESY, says: A DESY has this place in the order., cites: 'Appendix O, paragraph 19(i)'}
  - {id: fail, code: FAIL, says: 'The Code leaves FAIL out, and it comes last.', cites: 'Appendix O, paragraph 19', reading: 5}
