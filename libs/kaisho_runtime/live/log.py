"""A service's log, as a JetStream stream: how records are laid out in it, and how they are fetched."""

import asyncio
import base64
import json
import re
from collections.abc import Collection
from typing import Final, NamedTuple

import nats.errors

from kaisho_runtime.live import bus
from kaisho_runtime.live.quick_client import QuickClient

# A message holds at most 1 MiB with its headers, and is read back in base64, so a larger record is cut into parts.
PART_BYTES: Final = 750_000
PART_HEADER: Final = "Kaisho-Part"
STREAM_PREFIX: Final = "kaisho-log-"
_SEQUENCE: Final = re.compile(rb"\nNats-Sequence: *([0-9]+)")
_LABEL: Final = re.compile(rf"\n{PART_HEADER}: *([^\r]*)".encode())
_FETCH_MESSAGES: Final = 512
_FETCH_BYTES: Final = 4 << 20


class Part(NamedTuple):
    """One message of a stream."""

    sequence: int
    # "<number> <count> <SHA-256 of the whole record>", with parts numbered from 1.
    label: str
    data: bytes

    @staticmethod
    def of(headers: bytes, data: bytes) -> "Part | None":
        """From a pushed or fetched message. None for one that says only how a fetch went."""
        sequence = _SEQUENCE.search(headers)
        return Part(int(sequence[1]), _label_in(headers), data) if sequence else None

    def place(self) -> tuple[int, int, str]:
        """Its number, the count and the hash; zeros if it is not a part of a record."""
        try:
            number, count, record_hash = self.label.split()
            return int(number), int(count), record_hash
        except ValueError:
            return 0, 0, ""


class Log:
    """A record's position is the stream sequence of its last part."""

    def __init__(self, client: QuickClient, name: str) -> None:
        self.client = client
        self.name = name
        self.stream = STREAM_PREFIX + name
        self.subject = f"kaisho.log.{name}"
        # The server repeats each message here once it is stored, so readers need no consumer that could be lost.
        self.tail_subject = f"kaisho.tail.{name}"

    async def create(self, replicas: int, after: int = 0) -> None:
        config = {
            "name": self.stream,
            "subjects": [self.subject],
            "storage": "file",
            "num_replicas": replicas,
            "first_seq": after + 1 if after else 0,
            "discard": "new",
            "deny_delete": True,
            "allow_direct": True,
            "republish": {"src": self.subject, "dest": self.tail_subject},
        }
        await bus.ensure_stream(self.client, config)

    async def extent(self) -> tuple[int, int]:
        """The sequences before the first message still held, and of the last."""
        info = await bus.stream_info(self.client, self.stream)
        return (max(info["state"]["first_seq"] - 1, 0), info["state"]["last_seq"]) if info else (0, 0)

    async def head(self) -> int:
        """The position of the last whole record; 0 if there is none. A writer that died may have left part of one."""
        trimmed, sequence = await self.extent()
        while sequence > trimmed and (part := await self.part(sequence)):
            number, count, _ = part.place()
            if number == count:
                break
            sequence -= number
        return sequence

    async def trim(self, first_kept: int) -> None:
        await bus.api(self.client, f"STREAM.PURGE.{self.stream}", {"seq": first_kept})

    async def part(self, sequence: int) -> Part | None:
        """One message, from the stream's leader."""
        try:
            found = (await bus.api(self.client, f"STREAM.MSG.GET.{self.stream}", {"seq": sequence}))["message"]
        except bus.JetStreamError as error:
            if error.code in (bus.MESSAGE_NOT_FOUND, bus.STREAM_NOT_FOUND):
                return None
            raise
        label = _label_in(base64.b64decode(found.get("hdrs", "")))
        return Part(sequence, label, base64.b64decode(found.get("data", "")))

    async def fetch(self, first: int) -> list[Part]:
        """Some messages from this sequence on, from any replica. None may also mean that NATS is out of reach."""
        parts: list[Part] = []
        ended = asyncio.Event()

        def receive(_: bytes, headers: bytes, data: bytes) -> None:
            if part := Part.of(headers, data):
                parts.append(part)
            else:
                ended.set()

        if not self.client.is_connected:
            await bus.pause(self.client)
            return []
        request = {"seq": first, "next_by_subj": self.subject, "batch": _FETCH_MESSAGES, "max_bytes": _FETCH_BYTES}
        inbox = self.client.new_inbox()
        subscription = await self.client.listen(inbox, receive)
        try:
            await self.client.publish(f"$JS.API.DIRECT.GET.{self.stream}", json.dumps(request).encode(), reply=inbox)
            async with asyncio.timeout(bus.REQUEST_TIMEOUT_S):
                await ended.wait()
        except (TimeoutError, nats.errors.Error):
            pass
        finally:
            await self.client.stop_listening(subscription)
        return parts


def _label_in(headers: bytes) -> str:
    found = _LABEL.search(headers)
    return found[1].decode(errors="replace") if found else ""


def may_be_more(fetched: Collection[Part]) -> bool:
    """Whether a fetch may have stopped at one of its limits."""
    return len(fetched) >= _FETCH_MESSAGES or sum(len(part.data) for part in fetched) > _FETCH_BYTES // 2


async def log_names(client: QuickClient) -> list[str]:
    streams = (await bus.api(client, "STREAM.NAMES", {"subject": "kaisho.log.*"}))["streams"] or []
    return sorted(stream.removeprefix(STREAM_PREFIX) for stream in streams)
