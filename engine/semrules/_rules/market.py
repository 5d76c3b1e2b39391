"""The parts of a rule set that only the market schedule uses, and that so have no bearing on a profile."""

from semrules._rules.coherence import CLOCK_PARAMETERS
from semrules._rules.kinds import MARKET_KINDS
from semrules._rules.ruleset import Book, Row, once_per_book


@once_per_book
def profiling_rows(book: Book) -> list[Row]:
    return [row for table in book.tables.values() if table.kind not in MARKET_KINDS for row in table.rows]


@once_per_book
def market_names(book: Book) -> frozenset[str]:
    """Parameters and unit data, the latter without `unit.`."""

    def named(rows: list[Row]) -> set[str]:
        words = (word for row in rows for word in (*row.names, *row.body.get("set", ()), *row.body.get("defaults", ())))
        return {word.removeprefix("unit.") for word in words}

    only = named(list(book.rows.values())) - named(profiling_rows(book)) - set(CLOCK_PARAMETERS)
    return frozenset(only & {*book.text.parameters, *book.text.unit_data})
