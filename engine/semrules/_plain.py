"""Values from databases, numpy and pandas, as Python's own types."""

from datetime import date, datetime
from decimal import Decimal
from numbers import Integral, Real
from typing import Any, Final

_MISSING_IN_PANDAS: Final = ("NAType", "NaTType")  # by name, since pandas need not be installed


def plain(value: Any) -> Any:
    """NaN, NaT and NA are None. A value of a type that has no plain form comes back as it is."""
    kind = type(value)
    if value is None or kind in (bool, int, str, date, datetime):
        return value
    if kind.__name__ in _MISSING_IN_PANDAS:
        return None
    if kind.__module__ == "numpy" and getattr(value, "ndim", None) == 0:
        return _from_numpy(value)
    if isinstance(value, datetime):
        return datetime.combine(value.date(), value.timetz())
    if isinstance(value, str):
        return str.__str__(value)  # of an enumeration, its value and not its name
    if isinstance(value, Integral):
        return int(value)
    if isinstance(value, Decimal):
        return None if value.is_nan() else float(value)
    if isinstance(value, Real):
        return None if value != value else float(value)
    return value


def _from_numpy(value: Any) -> Any:
    match value.dtype.kind:
        case "M":  # a time: in nanoseconds its item would be a whole number
            return value.item() if value.dtype.name == "datetime64[D]" else value.astype("datetime64[us]").item()
        case "f":  # by its shortest digits, so that a 32-bit 0.1 is not 0.10000000149
            return plain(float(str(value)))
        case "m":  # a duration, whose item may look like a number
            return value
    return plain(value.item())
