"""Rows as one argument of one Redis command, since the client takes longer over a command than over making its row."""

import struct
from collections.abc import Callable, Iterable, Sequence
from functools import lru_cache
from typing import Final
from urllib.parse import quote

from kaisho_runtime.history import Row
from kaisho_runtime.logged import Logged

_HEAD: Final = struct.Struct(">?II").pack
_KEY: Final = struct.Struct(">Q").pack


def pack(projections: Sequence[Callable[[Logged], Iterable[Row]]], logged: Logged) -> bytes:
    """For each row: whether it may replace another, two lengths, its list's name, and its key and message."""
    parts: list[bytes] = []
    for projection in projections:
        for row in projection(logged):
            name, member = name_of(row.table.name, row.owner), _KEY(row.key) + row.message.SerializeToString()
            parts.append(_HEAD(row.table.rewritten, len(name), len(member)) + name + member)
    return b"".join(parts)


@lru_cache(maxsize=1 << 16)
def name_of(table: str, owner: tuple[str, ...]) -> bytes:
    return ":".join([table, *(quote(part, safe="") for part in owner)]).encode()
