"""The shapes from which the rule language is described. Schemas, checks and compilation all read them."""

from collections.abc import Mapping
from typing import Literal

from attrs import field, frozen

Base = Literal["number", "flag", "text", "word", "words", "numbers", "curve", "nothing"]


@frozen
class Type:
    """The type of a fact or an expression. A word comes from a namespace, and `words` is a set of them."""

    base: Base
    namespace: str = ""

    def __str__(self) -> str:
        named = {"flag": "true or false", "text": "text", "numbers": "a list of numbers", "nothing": "null"}
        return f"a {self.namespace}" if self.namespace else named.get(self.base, f"a {self.base}")


NUMBER, FLAG, TEXT, NUMBERS = Type("number"), Type("flag"), Type("text"), Type("numbers")
CURVE, NOTHING = Type("curve"), Type("nothing")


@frozen
class Fact:
    """Something that an expression can name.

    `absent` is what a comparison does when it is not given: it cannot happen, it is false, or it is a fault.
    """

    type: Type
    says: str = ""
    absent: Literal["never", "false", "fault"] = "never"


@frozen
class Expr:
    type: Type
    says: str
    optional: bool = False  # may come out as not given


@frozen
class Name:
    """A word from a namespace. One that `defines` adds to the namespace."""

    namespace: str
    says: str
    many: bool = False
    defines: bool = False
    or_any: bool = False


@frozen
class Choice:
    options: tuple[str, ...]
    says: str


@frozen
class Switch:
    says: str


@frozen
class Assignments:
    """A mapping from names to expressions. `to` gives the names: those facts, or all with that prefix."""

    to: str | tuple[str, ...]
    says: str


@frozen
class ListOf:
    item: "Spec"
    says: str


@frozen
class Record:
    fields: Mapping[str, "Spec"]
    says: str = ""
    required: tuple[str, ...] = ()
    one_of: tuple[str, ...] = ()  # exactly one of these keys
    facts: Mapping[str, Fact] = field(factory=dict)  # more facts, for the expressions inside


Spec = Expr | Name | Choice | Switch | Assignments | ListOf | Record


@frozen
class Kind:
    """A kind of table: what its rows can ask about, and what they can say."""

    says: str
    facts: Mapping[str, Fact] | None = None  # None: its rows have no `match` or `when`
    groups: tuple[str, ...] = ("unit",)  # families of facts, such as `unit.`
    then: Record | None = None
    keys: Record = Record({})  # more keys, on the row itself
    every_match: bool = False
    several: bool = False  # a rule set may have more than one table of this kind
    required: bool = False
