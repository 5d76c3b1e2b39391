"""What the start times of readings show of the length of their periods."""

from collections import Counter, defaultdict
from collections.abc import Iterable
from datetime import datetime
from itertools import pairwise
from math import gcd

from semrules._input.columns import PERIOD_TABLES
from semrules._records import Data, Spacing, Spacings
from semrules._time import HOUR, minutes


def spacing_of(starts: Iterable[datetime]) -> Spacing:
    times = sorted({int(minutes(start)) for start in set(starts)})
    step = gcd(HOUR, *times)
    gaps = Counter(later - earlier for earlier, later in pairwise(times))
    return Spacing(step, gaps[step], is_usual=gaps[step] == max(gaps.values(), default=None))


def spacings_in(data: Data) -> Spacings:
    """The reader's, which saw each file whole, and those of the records that came some other way."""
    starts = defaultdict[tuple[str | None, str], set[datetime]](set)
    for table in (*PERIOD_TABLES, "readings"):
        for row in getattr(data, table):
            if isinstance(row.period_start, datetime):
                name = str(row.name) if table == "readings" else table
                starts[row.source and row.source.file, name].add(row.period_start)
    return {key: spacing_of(own) for key, own in starts.items()} | dict(data._spacings)
