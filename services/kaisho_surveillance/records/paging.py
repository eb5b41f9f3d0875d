"""A long reading of the logs, handed out a page at a time."""

import re
import time
from collections.abc import AsyncGenerator, Callable, Sequence
from contextlib import aclosing
from dataclasses import dataclass
from typing import Any, Final

from google.protobuf.message import Message

from kaisho.routes import route_of
from kaisho_domain.refusals import Malformed, shown
from kaisho_runtime.history import page_size
from kaisho_runtime.logged import Logged
from kaisho_runtime.recording import Checkpoint
from kaisho_runtime.service import Past

MAX_PAUSED: Final = 16
WORK_S: Final = 1.0

_TOKEN: Final = re.compile(r"([0-9]{1,18})\.([0-9]{1,18})")

# It yields for every record that it reads, if only an empty list, so that it can be paused anywhere.
Reading = AsyncGenerator[Sequence[Message], None]


async def records_after(past: Past, log: str, checkpoint: Checkpoint, before_ns: int) -> AsyncGenerator[Logged, None]:
    """Up to an instant or, with 0, to where the log ends now."""
    async with aclosing(past.records(log, checkpoint.position)) as records:
        async for logged in records:
            if 0 < before_ns <= logged.time_ns:
                return
            yield logged


@dataclass(slots=True)
class _Cursor:
    reading: Reading
    # Items that an earlier cursor handed out, and items found but not yet handed out.
    to_skip: int
    found: list[Message]


class Pager:
    """A token counts the items handed out. A log only grows, so a lost reading can be redone up to the same place."""

    def __init__(self, past: Past, read: Callable[[Past, Any], Reading], work_s: float = WORK_S) -> None:
        self._past = past
        self._read = read
        self._work_s = work_s
        self._paused: dict[bytes, _Cursor] = {}

    async def page(self, request: Any) -> Message:
        size, token = page_size(request), _TOKEN.fullmatch(request.page_token or "0.0")
        if token is None:
            raise Malformed(f"The page token {shown(request.page_token)} is not one that this call gave.")
        given, pages = int(token[1]), int(token[2])
        cursor = self._paused.pop(_key(request, request.page_token), None)
        cursor = cursor or _Cursor(self._read(self._past, request), given, [])
        more = await self._fill(cursor, size)
        items, cursor.found = cursor.found[:size], cursor.found[size:]
        response: Any = route_of(request).response()
        getattr(response, response.DESCRIPTOR.fields[0].name).extend(items)
        if more:
            response.next_page_token = f"{given + len(items)}.{pages + 1}"
            self._paused[_key(request, response.next_page_token)] = cursor
            if len(self._paused) > MAX_PAUSED:
                await self._paused.pop(next(iter(self._paused))).reading.aclose()
        page: Message = response
        return page

    async def _fill(self, cursor: _Cursor, size: int) -> bool:
        """Read until there is more than a page, or the time is up. False if that was everything."""
        deadline = time.monotonic() + self._work_s
        while len(cursor.found) <= size:
            items = await anext(cursor.reading, None)
            if items is None:
                return False
            cursor.found += items[cursor.to_skip :]
            cursor.to_skip = max(0, cursor.to_skip - len(items))
            if time.monotonic() >= deadline:
                break
        return True


def _key(request: Any, token: str) -> bytes:
    keyed = type(request)()
    keyed.CopyFrom(request)
    keyed.page_token, keyed.page_size = token, 0
    key: bytes = keyed.SerializeToString(deterministic=True)
    return key
