"""A service's log, as a JetStream stream: how records are laid out in it, and how they are fetched."""

import asyncio
import base64
import json
from typing import Final, NamedTuple

import nats.errors
from nats.aio.client import Client
from nats.aio.msg import Msg

from kaisho_runtime.live import bus

# A message holds at most 1 MiB with its headers, and is read back in base64, so a larger record is cut into parts.
PART_BYTES: Final = 750_000
PART_HEADER: Final = "Kaisho-Part"
STREAM_PREFIX: Final = "kaisho-log-"
_FETCH_MESSAGES: Final = 512
_FETCH_BYTES: Final = 4 << 20


class Part(NamedTuple):
    """One message of a stream."""

    sequence: int
    # "<number> <count> <SHA-256 of the whole record>", with parts numbered from 1.
    label: str
    data: bytes

    @staticmethod
    def of(message: Msg) -> "Part":
        headers = message.headers or {}
        return Part(int(headers["Nats-Sequence"]), headers.get(PART_HEADER, ""), message.data)

    def place(self) -> tuple[int, int, str]:
        """Its number, the count and the hash; zeros if it is not a part of a record."""
        try:
            number, count, record_hash = self.label.split()
            return int(number), int(count), record_hash
        except ValueError:
            return 0, 0, ""


class Log:
    """A record's position is the stream sequence of its last part."""

    def __init__(self, client: Client, name: str) -> None:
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
        lines = base64.b64decode(found.get("hdrs", "")).decode(errors="replace").splitlines()
        label = next((line.partition(":")[2].strip() for line in lines if line.startswith(PART_HEADER)), "")
        return Part(sequence, label, base64.b64decode(found.get("data", "")))

    async def fetch(self, first: int) -> list[Part]:
        """Some messages from this sequence on, from any replica. None may also mean that NATS is out of reach."""
        parts: list[Part] = []
        ended = asyncio.Event()

        async def receive(message: Msg) -> None:
            if message.headers and "Status" not in message.headers:
                parts.append(Part.of(message))
            else:
                ended.set()

        if not self.client.is_connected:
            await bus.pause(self.client)
            return []
        request = {"seq": first, "next_by_subj": self.subject, "batch": _FETCH_MESSAGES, "max_bytes": _FETCH_BYTES}
        inbox = self.client.new_inbox()
        subscription = await self.client.subscribe(inbox, cb=receive)
        try:
            await self.client.publish(f"$JS.API.DIRECT.GET.{self.stream}", json.dumps(request).encode(), reply=inbox)
            async with asyncio.timeout(bus.REQUEST_TIMEOUT_S):
                await ended.wait()
        except (TimeoutError, nats.errors.Error):
            pass
        finally:
            if not self.client.is_closed:
                await subscription.unsubscribe()
        return parts


async def log_names(client: Client) -> list[str]:
    streams = (await bus.api(client, "STREAM.NAMES", {"subject": "kaisho.log.*"}))["streams"] or []
    return sorted(stream.removeprefix(STREAM_PREFIX) for stream in streams)
