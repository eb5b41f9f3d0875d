"""The leaves of a column: integers and text, each packed into one string of bytes.

Repeated fields are written and read a value at a time, which costs several times what one `struct` or `join`
call does for them all. They are used only for a few values, and for those that do not pack.
"""

import struct
from typing import Any, Final

from kaisho_runtime.column_bytes import INTS, PACKED, TEXTS, ColumnView, signed, sized

_FEW: Final = 4
# A snapshot's long columns repeat the same accounts and symbols, and should not bring back a copy for every order.
_WORTH_SHARING: Final = 4096
_SEPARATOR: Final = "\0"


def all_equal(values: list[Any], first: object) -> bool:
    for value in values:
        if value is not first and value != first:
            return False
    return True


def pack_ints(values: list[Any]) -> bytes:
    if all_equal(values, values[0]):
        values = values[:1]
    if len(values) > _FEW:
        for width in "iq" if _fits(values[0], 31) else "q":
            try:
                return sized(PACKED, struct.pack(f"<{len(values)}{width}", *values))
            except struct.error:
                continue
    for value in values:
        if not _fits(value, 63):
            return b"".join([sized(TEXTS, str(each).encode()) for each in values])
    return sized(INTS, signed(values))


def _fits(value: int, bits: int) -> bool:
    return value >> bits == 0 or value >> bits == -1


def unpack_ints(column: ColumnView, count: int) -> list[Any]:
    if packed := column.packed:
        return list(struct.unpack(f"<{count}{'i' if len(packed) == 4 * count else 'q'}", packed))
    values: list[Any] = column.ints() or list(map(int, column.texts()))
    return values if len(values) == count else values * count


def pack_texts(values: list[str]) -> bytes:
    if all_equal(values, values[0]):
        return sized(TEXTS, values[0].encode())
    joined = _SEPARATOR.join(values)
    if joined.count(_SEPARATOR) < len(values):
        return sized(PACKED, joined.encode())
    return b"".join([sized(TEXTS, value.encode()) for value in values])


def unpack_texts(column: ColumnView, count: int) -> list[str]:
    packed = column.packed
    values = packed.decode().split(_SEPARATOR) if packed else column.texts()
    if len(values) < count:
        return values * count
    if count < _WORTH_SHARING:
        return values
    shared: dict[str, str] = {}
    return list(map(shared.setdefault, values, values))
