"""Keep money in another currency out of the totals, which are in euro."""

from semrules._run.day import Part

_COLUMN = "currency"
_EURO = "EUR"


def unconverted_currency(part: Part) -> str | None:
    """The currency of a unit's prices, if the data gives one other than euro and no row of the prices table reads it.

    The shipped rules turn such prices into euro. A proposal may take that row out, and older rule sets never had it.
    """
    if part.stages is None:
        return None
    day = part.stages.day
    currency = str(day.data.record.technical.get(_COLUMN) or _EURO).upper()
    if currency == _EURO:
        return None
    readers = {row.ref for row in day.rules.rows.values() if {_COLUMN, f"unit.{_COLUMN}"} & row.names}
    return currency if any(readers.isdisjoint(one.price_rules) for one in part.stages.volumes) else None
