"""The base of everything that is written to a log or a snapshot."""

from collections.abc import Callable
from typing import Any, Final

from mypy_extensions import mypyc_attr

COMPILED: Final = not __file__.endswith(".py")
# For each compiled class, functions that turn its objects into a list for each field, and back. The build writes them
# (scripts/compiling.py), since reaching a compiled field by its name is slow.
COMPILED_FIELDS: Final[dict[type, tuple[Callable[[Any], Any], Callable[[Any], Any]]]] = {}


@mypyc_attr(allow_interpreted_subclasses=True, acyclic=True)
class Stored:
    """A dataclass that the runtime can store.

    It is stored under its package's and its own name, and its fields under theirs, so those names are part of the
    storage format. A field may be added if it has a default. One with `init=False` is derived, and is not stored.
    Fields hold ints, bools, text, bytes, Fractions, None, protobuf messages, other Stored objects, and lists, tuples,
    deques and dicts of these. There are no sets, whose order would differ on replay, and no shared references.
    """

    __slots__ = ()
