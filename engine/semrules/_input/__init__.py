"""Input files to records: a format gives sheets of text, a header names the table, and cells become values.

`disk` lists and opens files, `files` parses each alone, and `overlap` weighs their rows against each other.
"""

from semrules._input.folder import read_data, read_tables

__all__ = ["read_data", "read_tables"]
