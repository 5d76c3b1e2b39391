"""The order of warnings. A warning is a sentence, and these two kinds of sentence go before and after the rest."""

import re
from collections.abc import Iterable
from typing import Final

from semrules._formatting import some

_ABOUT_A_FILE: Final = re.compile(r"(?P<place>[^:]+\.\w{3,4}(\[[^:]*\])?(:\d+)?): (?P<says>.+)")
_NOT_READ: Final = re.compile(r"(?P<place>.+?) (?P<says>was not read: .+)")
_EXAMPLE: Final = re.compile(r"such as '[^']*'")


class Incomplete(str):
    """A warning that input seems to be missing or has no effect, so that a result may look sound and be wrong."""

    __slots__ = ()


class Minor(str):
    """A warning about something that is unlikely to change a result, such as a spare column."""

    __slots__ = ()


def ranked(warnings: Iterable[str]) -> tuple[str, ...]:
    """Those that can change a number first. What is said alike of several files is said once."""
    kinds: dict[str, list[str]] = {}
    for warning in dict.fromkeys(warnings):
        about = _about_a_file(warning)
        kinds.setdefault(_EXAMPLE.sub("", about["says"]) if about else warning, []).append(warning)
    return tuple(sorted(map(_folded, kinds.values()), key=_rank))


def _about_a_file(warning: str) -> re.Match[str] | None:
    return _ABOUT_A_FILE.fullmatch(warning) or _NOT_READ.fullmatch(warning)


def _folded(alike: list[str]) -> str:
    first, *rest = alike
    if not rest:
        return first
    places = [about["place"] for warning in rest if (about := _about_a_file(warning))]
    return type(first)(f"{first} The same goes for {some(places, 3)}.")


def _rank(warning: str) -> int:
    if isinstance(warning, Incomplete):
        return 0
    return 2 if isinstance(warning, Minor) else 1
