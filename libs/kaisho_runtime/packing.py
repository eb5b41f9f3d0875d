"""The leaves of a column: integers and text, each packed into one string of bytes.

Protobuf's repeated fields are filled and read a value at a time, which costs several times what one `struct` or `join`
call does for them all. They are used only for a few values, and for those that do not pack.
"""

import struct
from typing import Any, Final

from kaisho.internal.values_pb2 import Column

_FEW: Final = 4
# A snapshot's long columns repeat the same accounts and symbols, and should not bring back a copy for every order.
_WORTH_SHARING: Final = 4096
_SEPARATOR: Final = "\0"
_SMALL: Final = range(-(2**31), 2**31)


def all_equal(values: list[Any], first: object) -> bool:
    for value in values:
        if value is not first and value != first:
            return False
    return True


def pack_ints(values: list[Any], column: Column) -> None:
    if all_equal(values, values[0]):
        values = values[:1]
    if len(values) > _FEW:
        for width in "iq" if values[0] in _SMALL else "q":
            try:
                column.packed = struct.pack(f"<{len(values)}{width}", *values)
                return
            except struct.error:
                continue
    try:
        column.ints.extend(values)
    except ValueError:
        del column.ints[:]
        column.texts.extend(map(str, values))


def unpack_ints(column: Column, count: int) -> list[Any]:
    if packed := column.packed:
        return list(struct.unpack(f"<{count}{'i' if len(packed) == 4 * count else 'q'}", packed))
    values: list[Any] = column.ints[:] or list(map(int, column.texts))
    return values if len(values) == count else values * count


def pack_texts(values: list[str], column: Column) -> None:
    if all_equal(values, values[0]):
        column.texts.append(values[0])
        return
    joined = _SEPARATOR.join(values)
    if joined.count(_SEPARATOR) < len(values):
        column.packed = joined.encode()
    else:
        column.texts.extend(values)


def unpack_texts(column: Column, count: int) -> list[str]:
    packed = column.packed
    values = packed.decode().split(_SEPARATOR) if packed else column.texts[:]
    if len(values) < count:
        return values * count
    shared: dict[str, str] = {}
    return values if count < _WORTH_SHARING else list(map(shared.setdefault, values, values))
