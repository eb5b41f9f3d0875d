"""Whether replay gave what was stored. Wording takes no part, so any sentence can be improved in a later version."""

from collections import deque
from typing import Any, Final

from google.protobuf.message import Message

from kaisho_domain.stored import NAMINGS, Stored
from kaisho_runtime.stored_types import stored_fields

# The fields of protobuf messages that hold sentences. Stored classes name their own.
_WORDING: Final = ("reason", "summary", "description", "text", "note")


def first_difference(stored: object, replayed: object) -> str:
    """Where the two first differ and how, or empty if they differ in wording at most."""
    pending: list[tuple[str, Any, Any]] = [("", stored, replayed)]
    while pending:
        place, left, right = pending.pop()
        if type(left) is not type(right):
            return f"{place or 'the whole'} is a {type(left).__name__} and would be a {type(right).__name__}"
        if isinstance(left, Stored):
            left, right = left.unpacked(), right.unpacked()
        lefts, rights = _parts(left), _parts(right)
        if lefts is None or rights is None:
            if left != right:
                return f"{place} is {left!r:.100} and would be {right!r:.100}"
        elif list(lefts) != list(rights):
            odd = [key for key in (*lefts, *rights) if key not in lefts or key not in rights][:3]
            return f"{place or 'the whole'} has {len(lefts)} parts and would have {len(rights)}; see {odd}"
        else:
            pending += [
                (f"{place}/{key}", lefts[key], rights[key])
                for key in reversed(lefts)
                if not _same_scalar(lefts[key], rights[key])
            ]
    return ""


def _same_scalar(left: object, right: object) -> bool:
    """Anything with parts is taken apart, since its own `==` would look at derived fields too."""
    return type(left) is type(right) and isinstance(left, int | str | None) and left == right


def _parts(value: Any) -> dict[Any, Any] | None:
    """None for a value that has no parts."""
    if isinstance(value, Stored):
        wording = NAMINGS[type(value)].wording
        fields = stored_fields(type(value))
        return {name: getattr(value, field.name) for name, field in fields.items() if field.name not in wording}
    if isinstance(value, Message):
        return {
            field.name: _plain(each) if field.is_repeated else each
            for field, each in value.ListFields()
            if field.name not in _WORDING
        }
    if isinstance(value, list | tuple | deque):
        return dict(enumerate(value))
    return value if isinstance(value, dict) else None


def _plain(repeated: Any) -> list[Any]:
    return sorted(repeated.items()) if hasattr(repeated, "items") else list(repeated)
