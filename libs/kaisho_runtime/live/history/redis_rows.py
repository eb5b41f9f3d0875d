"""A service's history rows in Redis, with a marker of how far into its log they go."""

from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any, Final

import redis.asyncio as redis
from redis.asyncio.retry import Retry
from redis.backoff import NoBackoff
from redis.exceptions import AuthenticationError, RedisError

from kaisho_runtime.history import LAST_KEY, Span
from kaisho_runtime.live.history.packed_rows import name_of
from kaisho_runtime.live.process.errors import Fatal, RedisUnavailable

_TIMEOUT_S: Final = 5
_KEY_BYTES: Final = 8
# Takes what `packed_rows.pack` makes. No encoded message begins with the bytes that end a key's range.
_WRITE: Final = """
if redis.call("GET", KEYS[1]) ~= ARGV[1] then return 0 end
local prefix, packed, at = ARGV[3], ARGV[4], 1
while at <= #packed do
  local replaces, name_length, row_length, name_at = struct.unpack(">BI4I4", packed, at)
  local row_at = name_at + name_length
  local name = prefix .. packed:sub(name_at, row_at - 1)
  at = row_at + row_length
  if replaces == 1 then
    local key = packed:sub(row_at, row_at + 7)
    redis.call("ZREMRANGEBYLEX", name, "[" .. key, "(" .. key .. string.rep(string.char(255), 5))
  end
  redis.call("ZADD", name, "0", packed:sub(row_at, at - 1))
end
redis.call("SET", KEYS[1], ARGV[2])
return 1
"""


class RedisRows:
    """A collection is a sorted set, each member a key and then its row.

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
        self._rows = f"{self._prefix}rows:".encode()

    async def marker(self) -> bytes | None:
        with _redis_errors():
            found: bytes | None = await self._redis.get(self._marker)
        return found

    async def reset(self, marker: bytes) -> None:
        with _redis_errors():
            await self._redis.delete(self._marker)
            cursor = None
            while cursor != 0:
                cursor, names = await self._redis.scan(cursor or 0, match=f"{self._prefix}*", count=1000)
                if names:
                    await self._redis.unlink(*names)
            await self._redis.set(self._marker, marker)

    async def write(self, packed: bytes, before: bytes, after: bytes) -> bool:
        """Store the rows and move the marker, or do neither if the marker is not what it was."""
        with _redis_errors():
            return bool(await self._redis.eval(_WRITE, 1, self._marker, before, after, self._rows, packed))

    async def read(self, span: Span, count: int) -> tuple[bytes | None, list[tuple[int, bytes]]]:
        """The marker, and the span's first rows. The marker is None if Redis has been wiped."""
        first, last = max(span.first, 0), min(span.last, LAST_KEY)
        if last < first:
            return await self.marker(), []
        name = self._rows + name_of(span.collection)
        low, high = b"[" + first.to_bytes(_KEY_BYTES), b"(" + (last + 1).to_bytes(_KEY_BYTES)
        with _redis_errors():
            if span.newest_first:
                found = await self._redis.zrevrangebylex(name, high, low, 0, count)
            else:
                found = await self._redis.zrangebylex(name, low, high, 0, count)
        return await self.marker(), [(int.from_bytes(each[:_KEY_BYTES]), each[_KEY_BYTES:]) for each in found]

    async def close(self) -> None:
        await self._redis.aclose()


@contextmanager
def _redis_errors() -> Iterator[None]:
    try:
        yield
    except AuthenticationError:
        raise Fatal("Redis refused the login in KAISHO_REDIS_URL.") from None
    except (RedisError, OSError) as error:
        raise RedisUnavailable(str(error)) from None
