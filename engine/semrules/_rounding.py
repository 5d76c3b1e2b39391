"""How results are rounded."""

from functools import lru_cache
from math import floor


def rounded(value: float) -> float:
    """To six decimals, halves away from zero.

    The nudge puts a true half on the same side whatever floating-point dust it has gathered, so a result does not
    depend on where a run was cut.
    """
    if value < 0:
        return -floor(0.5001 - value * 1e6) / 1e6 + 0.0
    return floor(value * 1e6 + 0.5001) / 1e6


@lru_cache(maxsize=4096)  # levels and prices repeat
def maybe_rounded(value: float | None) -> float | None:
    return None if value is None else rounded(value)
