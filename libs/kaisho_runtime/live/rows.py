"""A service's history rows in Redis, with a marker of how far into its log they go."""

import struct
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from functools import lru_cache
from typing import Any, Final
from urllib.parse import quote

import redis.asyncio as redis
from redis.asyncio.retry import Retry
from redis.backoff import NoBackoff
from redis.exceptions import AuthenticationError, RedisError

from kaisho_runtime.history import Span
from kaisho_runtime.live.errors import Fatal, RowsOutOfReach

_TIMEOUT_S: Final = 5
# Rows go as one packed argument, since the client takes longer over a command than over making its row.
_HEAD: Final = struct.Struct(">QII")
_WRITE: Final = """
if redis.call("GET", KEYS[1]) ~= ARGV[1] then return 0 end
local prefix, packed, at = ARGV[3], ARGV[4], 1
while at <= #packed do
  local key, name_length, row_length, name_at = struct.unpack(">c8I4I4", packed, at)
  local row_at = name_at + name_length
  local name = packed:sub(name_at, row_at - 1)
  at = row_at + row_length
  redis.call("ZADD", prefix .. "keys:" .. name, "0", key)
  redis.call("HSET", prefix .. "rows:" .. name, key, packed:sub(row_at, at - 1))
end
redis.call("SET", KEYS[1], ARGV[2])
return 1
"""


class Rows:
    """A collection is a hash of rows and a sorted set of their keys.

    Keys are 8 bytes, big-endian, and ordered as text: a score is a float, which cannot tell large keys apart.
    """

    def __init__(self, url: str, log: str) -> None:
        try:
            self._redis: Any = redis.from_url(
                url, protocol=2, socket_timeout=_TIMEOUT_S, socket_connect_timeout=1, retry=Retry(NoBackoff(), 0)
            )
        except ValueError as error:
            raise Fatal(f"Cannot use KAISHO_REDIS_URL: {error}.") from None
        self._prefix = f"kaisho:{log}:"
        self._marker = f"{self._prefix}marker"

    async def marker(self) -> bytes | None:
        with _reaching():
            found: bytes | None = await self._redis.get(self._marker)
        return found

    async def reset(self, marker: bytes) -> None:
        with _reaching():
            await self._redis.delete(self._marker)
            cursor = None
            while cursor != 0:
                cursor, names = await self._redis.scan(cursor or 0, match=f"{self._prefix}*", count=1000)
                if names:
                    await self._redis.unlink(*names)
            await self._redis.set(self._marker, marker)

    async def write(self, rows: Mapping[tuple[str, ...], Mapping[int, bytes]], before: bytes, after: bytes) -> bool:
        """Store the rows and move the marker, or do neither if the marker is not what it was."""
        packed: list[bytes] = []
        for collection, items in rows.items():
            name = _name_of(collection).encode()
            for key, encoded in items.items():
                packed += (_HEAD.pack(key, len(name), len(encoded)), name, encoded)
        with _reaching():
            return bool(await self._redis.eval(_WRITE, 1, self._marker, before, after, self._prefix, b"".join(packed)))

    async def read(self, span: Span, count: int) -> tuple[bytes | None, list[tuple[int, bytes]]]:
        """The marker, and the span's first rows. The marker is None if Redis has been wiped."""
        if span.last < max(span.first, 0):
            return await self.marker(), []
        index, table = self._names(span.collection)
        low, high = (b"[" + min(max(key, 0), 2**64 - 1).to_bytes(8) for key in (span.first, span.last))
        with _reaching():
            if span.newest_first:
                keys = await self._redis.zrevrangebylex(index, high, low, 0, count)
            else:
                keys = await self._redis.zrangebylex(index, low, high, 0, count)
            found = await self._redis.hmget(table, keys) if keys else []
        return await self.marker(), [(int.from_bytes(key), row) for key, row in zip(keys, found, strict=True)]

    async def close(self) -> None:
        await self._redis.aclose()

    def _names(self, collection: tuple[str, ...]) -> tuple[str, str]:
        name = _name_of(collection)
        return f"{self._prefix}keys:{name}", f"{self._prefix}rows:{name}"


@lru_cache(maxsize=1 << 14)
def _name_of(collection: tuple[str, ...]) -> str:
    return ":".join(quote(part, safe="") for part in collection)


@contextmanager
def _reaching() -> Iterator[None]:
    try:
        yield
    except AuthenticationError:
        raise Fatal("Redis refused the login in KAISHO_REDIS_URL.") from None
    except (RedisError, OSError) as error:
        raise RowsOutOfReach(str(error)) from None
