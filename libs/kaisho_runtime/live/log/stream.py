"""A service's log, as a JetStream stream: how records are laid out in it, and how they are fetched."""

import asyncio
import base64
from collections.abc import Collection
from contextlib import suppress
from functools import partial
from typing import Final

from kaisho.internal.archive_pb2 import ArchiveProgress
from kaisho_runtime.live.log.archive_client import ArchiveSource
from kaisho_runtime.live.log.archive_progress import ProgressNote
from kaisho_runtime.live.log.chain import Part, part_of
from kaisho_runtime.live.transport import jetstream
from kaisho_runtime.live.transport.nats_client import NatsClient

STREAM_PREFIX: Final = "kaisho-log-"
_FETCH_MESSAGES: Final = 512
_FETCH_BYTES: Final = 4 << 20


class Log:
    """A record's position is the stream sequence of its last part. Readers turn to the archive for trimmed ones."""

    def __init__(self, client: NatsClient, name: str, archive: ArchiveSource | None = None) -> None:
        self.client = client
        self.archive = archive
        self.name = name
        self.stream = STREAM_PREFIX + name
        self.subject = f"kaisho.log.{name}"
        # The server repeats each message here once it is stored, so readers need no consumer that could be lost.
        self.tail_subject = f"kaisho.tail.{name}"
        self._fetching = (
            f'{{"seq":%d,"next_by_subj":"{self.subject}","batch":{_FETCH_MESSAGES},"max_bytes":{_FETCH_BYTES}}}'
        ).encode()

    def other(self, name: str) -> "Log":
        """Another log of the same venue."""
        return Log(self.client, name, self.archive)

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
        await jetstream.ensure_stream(self.client, config)

    async def extent(self) -> tuple[int, int]:
        """The sequences before the first message still held, and of the last."""
        info = await jetstream.stream_info(self.client, self.stream)
        return (max(info["state"]["first_seq"] - 1, 0), info["state"]["last_seq"]) if info else (0, 0)

    async def archived(self) -> ArchiveProgress:
        """Empty if there is no archive to read from."""
        return await ProgressNote(self.client, self.name).read() if self.archive else ArchiveProgress()

    async def start(self) -> int:
        """The sequence before the first message that can still be read, here or in the archive."""
        trimmed, _ = await self.extent()
        archived = await self.archived()
        return min(archived.start, trimmed) if archived.position >= trimmed else trimmed

    async def bytes_after(self, position: int) -> int:
        """An estimate, from the mean size of the messages held."""
        info = await jetstream.stream_info(self.client, self.stream)
        if not info or not info["state"]["messages"]:
            return 0
        state = info["state"]
        return int(state["bytes"] * min(max(state["last_seq"] - position, 0) / state["messages"], 1))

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
        await jetstream.api(self.client, f"STREAM.PURGE.{self.stream}", {"seq": first_kept})

    async def part(self, sequence: int) -> Part | None:
        """One message, from the stream's leader."""
        try:
            found = (await jetstream.api(self.client, f"STREAM.MSG.GET.{self.stream}", {"seq": sequence}))["message"]
        except jetstream.JetStreamError as error:
            if error.code in (jetstream.MESSAGE_NOT_FOUND, jetstream.STREAM_NOT_FOUND):
                return None
            raise
        return part_of(base64.b64decode(found.get("hdrs", "")), base64.b64decode(found.get("data", "")), sequence)

    async def fetch(self, first: int) -> list[Part]:
        """Some messages from this sequence on, from any replica. None may also mean that NATS is out of reach."""
        if not self.client.is_connected:
            await jetstream.pause(self.client)
            return []
        subject, request = f"$JS.API.DIRECT.GET.{self.stream}", self._fetching % first
        finished: asyncio.Queue[list[Part]] = asyncio.Queue()
        tries: list[list[Part]] = []

        def receive(parts: list[Part], headers: bytes, data: bytes) -> bool:
            part = part_of(headers, data)
            if part is None:
                finished.put_nowait(parts)
            else:
                parts.append(part)
            return part is not None

        while True:
            # NATS may have chosen a replica that has frozen.
            if not any(tries):
                tries.append([])
                self.client.ask(subject, request, "", partial(receive, tries[-1]), jetstream.REQUEST_TIMEOUT_S)
            with suppress(TimeoutError):
                async with asyncio.timeout(jetstream.ASK_AGAIN_S):
                    return await finished.get()


def may_be_more(fetched: Collection[Part]) -> bool:
    """Whether a fetch may have stopped at one of its limits."""
    return len(fetched) >= _FETCH_MESSAGES or sum(len(part.data) for part in fetched) > _FETCH_BYTES // 2


async def log_names(client: NatsClient) -> list[str]:
    streams = (await jetstream.api(client, "STREAM.NAMES", {"subject": "kaisho.log.*"}))["streams"] or []
    return sorted(stream.removeprefix(STREAM_PREFIX) for stream in streams)
