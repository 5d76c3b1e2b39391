"""A run over files of any length, in little memory and on any executor.

`stock` parses each file once and spools its rows by day and by shard of units. `schedule` then gives each shard one
job for each day. A job takes and returns plain values, so it can run anywhere, and again if its worker dies.
"""
