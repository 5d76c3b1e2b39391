"""Input files to records: a source gives sheets of text, a header names the table, and cells become values."""

from semrules._read.folder import read_data, read_tables

__all__ = ["read_data", "read_tables"]
