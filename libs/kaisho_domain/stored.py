"""The base of everything that is written to a log or a snapshot, and the names that it is written under."""

from collections.abc import Callable, Mapping
from typing import Any, Final, TypeVar

from mypy_extensions import mypyc_attr

COMPILED: Final = not __file__.endswith(".py")
# For each compiled class, functions that turn its objects into a list for each field, and back. The build writes them
# (scripts/compiling.py), since reaching a compiled field by its name is slow.
COMPILED_FIELDS: Final[dict[type, tuple[Callable[[Any], Any], Callable[[Any], Any]]]] = {}


@mypyc_attr(allow_interpreted_subclasses=True, acyclic=True)
class Stored:
    """A dataclass that the runtime can store. `@stored` gives it its name.

    A field may be added if it has a default. One with `init=False` is derived, and is not stored.
    Fields hold ints, bools, text, bytes, Fractions, None, protobuf messages, other Stored objects, and lists, tuples,
    deques and dicts of these. There are no sets, whose order would differ on replay, and no shared references.
    """

    __slots__ = ()

    def unpacked(self) -> object:
        """What replay compares in its place, for a class that holds wording inside encoded bytes."""
        return self


class Naming:
    def __init__(self, name: str, wording: list[str], renamed: Mapping[str, str]) -> None:
        self.name = name
        self.wording = wording
        self.renamed = renamed


NAMINGS: Final[dict[type, Naming]] = {}
STORED_TYPES: Final[dict[str, type]] = {}

T = TypeVar("T", bound=type)


def stored(name: str, wording: str = "", renamed: Mapping[str, str] | None = None) -> Callable[[T], T]:
    """Give a class the name that it is stored under, which never changes, whatever the class is called.

    A field is stored under its own name, unless `renamed` gives the name that it had when it was first stored.
    `wording` lists the fields that hold sentences for people. Replay does not compare those, so no decision may
    depend on them.
    """

    def register(kind: T) -> T:
        if name in STORED_TYPES and STORED_TYPES[name].__qualname__ != kind.__qualname__:
            raise TypeError(f"Two stored classes are named {name}")
        NAMINGS[kind], STORED_TYPES[name] = Naming(name, wording.split(), renamed or {}), kind
        return kind

    return register
