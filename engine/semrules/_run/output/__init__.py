"""Results as files: the cells, the tables, the record of a run, and a folder that changes whole or not at all."""
