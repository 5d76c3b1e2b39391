table: precedence
# Instructions at one time act in this order, so the later one decides where the unit goes.
rows:
  - {id: mwof, after: mxon}
