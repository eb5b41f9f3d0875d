"""A service's history rows in Redis, with a marker of how far into its log they go."""

from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from itertools import chain
from typing import Any, Final
from urllib.parse import unquote

import redis.asyncio as redis
from redis.asyncio.retry import Retry
from redis.backoff import NoBackoff
from redis.exceptions import AuthenticationError, RedisError

from kaisho_runtime.history import LAST_KEY, Span, Table, after_key, first_rows, is_narrowed, is_wanted
from kaisho_runtime.live.history.marker import FIRST_RELEASE, Generation, Marker
from kaisho_runtime.live.history.packed_rows import name_of
from kaisho_runtime.live.process.errors import Fatal, RedisUnavailable

_TIMEOUT_S: Final = 5
_KEY_BYTES: Final = 8
_CHUNK: Final = 1000
# Takes what `packed_rows.pack` makes. No encoded message begins with the bytes that end a key's range.
_WRITE: Final = """
if redis.call("GET", KEYS[1]) ~= ARGV[1] then return 0 end
-- A full Redis lets a script finish once it has written, and the marker must move before rows can be dropped.
if #ARGV[4] == 0 then redis.call("DEL", KEYS[1]) end
local prefix, packed, at, listed = ARGV[3], ARGV[4], 1, {}
while at <= #packed do
  local replaces, name_length, row_length, name_at = struct.unpack(">BI4I4", packed, at)
  local row_at = name_at + name_length
  local name = prefix .. packed:sub(name_at, row_at - 1)
  at = row_at + row_length
  if not listed[name] then
    listed[name] = true
    redis.call("SADD", prefix, name)
  end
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
    """In each generation, an owner's rows are a sorted set, each member a key and then its row.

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
        with _redis_errors():
            found: bytes | None = await self._redis.get(self._marker)
        return found

    async def reset(self, marker: Marker) -> None:
        with _redis_errors():
            await self._redis.delete(self._marker)
            await self._delete_matching(f"{self._prefix}*".encode())
            await self._redis.set(self._marker, marker.encoded())

    async def write(self, packed: bytes, before: bytes, after: Marker) -> bool:
        """Add rows to the newest generation and move the marker, or do neither if the marker is not what it was."""
        prefix = self._prefix_of(after.generations[-1])
        with _redis_errors():
            return bool(await self._redis.eval(_WRITE, 1, self._marker, before, after.encoded(), prefix, packed))

    async def delete(self, generation: Generation) -> None:
        prefix = self._prefix_of(generation)
        with _redis_errors():
            if generation.after == FIRST_RELEASE:
                await self._delete_matching(prefix + b"*")
            while names := await self._redis.srandmember(prefix, _CHUNK):
                await self._redis.unlink(*names)
                await self._redis.srem(prefix, *names)

    async def read(self, generations: Sequence[Generation], span: Span, count: int) -> list[tuple[int, bytes]]:
        """The span's first rows. Of two with one key, the later generation's is taken."""
        if not is_narrowed(span):
            return await self._read_all(generations, span, count)
        found: list[tuple[int, bytes]] = []
        while len(found) < count and (some := await self._read_all(generations, span, _CHUNK)):
            found += [row for row in some if is_wanted(span, span.table.message.FromString(row[1]))]
            span = after_key(span, some[-1][0])
        return found[:count]

    async def first_release_owners(self, table: Table) -> list[tuple[str, ...]]:
        name = self._name(Generation(FIRST_RELEASE), table, ())
        if not table.by:
            return [()]
        with _redis_errors():
            names = {each async for each in self._redis.scan_iter(match=name + b":*", count=_CHUNK)}
        return sorted(tuple(map(unquote, each[len(name) + 1 :].decode().split(":"))) for each in names)

    async def _read_all(self, generations: Sequence[Generation], span: Span, count: int) -> list[tuple[int, bytes]]:
        first, last = max(span.first, 0), min(span.last, LAST_KEY)
        if last < first:
            return []
        low, high = b"[" + first.to_bytes(_KEY_BYTES), b"(" + (last + 1).to_bytes(_KEY_BYTES)
        pipeline = self._redis.pipeline(transaction=False)
        for generation in generations:
            name = self._name(generation, span.table, span.owner)
            if span.newest_first:
                pipeline.zrevrangebylex(name, high, low, 0, count)
            else:
                pipeline.zrangebylex(name, low, high, 0, count)
        with _redis_errors():
            members = chain.from_iterable(await pipeline.execute())
        return first_rows(span, {int.from_bytes(each[:_KEY_BYTES]): each[_KEY_BYTES:] for each in members}, count)

    def _name(self, generation: Generation, table: Table, owner: tuple[str, ...]) -> bytes:
        name = table.former_name if generation.after == FIRST_RELEASE else ""
        return self._prefix_of(generation) + name_of(name or table.name, owner)

    def _prefix_of(self, generation: Generation) -> bytes:
        """It is also the name of the set that lists the generation's keys."""
        return f"{self._prefix}{'rows' if generation.after == FIRST_RELEASE else generation.after}:".encode()

    async def _delete_matching(self, pattern: bytes) -> None:
        cursor = None
        while cursor != 0:
            cursor, names = await self._redis.scan(cursor or 0, match=pattern, count=_CHUNK)
            if names:
                await self._redis.unlink(*names)

    async def aclose(self) -> None:
        await self._redis.aclose()


@contextmanager
def _redis_errors() -> Iterator[None]:
    try:
        yield
    except AuthenticationError:
        raise Fatal("Redis refused the login in KAISHO_REDIS_URL.") from None
    except (RedisError, OSError) as error:
        raise RedisUnavailable(str(error)) from None
