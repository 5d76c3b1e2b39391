"""The kinds of table, by the stage that consults them."""
