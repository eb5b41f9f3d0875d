"""A service's snapshots, kept in JetStream beside its log so that a standby on another machine has them too."""

import asyncio
import zlib
from hashlib import sha256
from typing import Final

from kaisho.internal.log_pb2 import Snapshot
from kaisho_runtime.live.log.chain import PART_BYTES
from kaisho_runtime.live.process.errors import Fatal
from kaisho_runtime.live.transport import jetstream
from kaisho_runtime.live.transport.nats_client import NatsClient

KEPT: Final = 3
STREAM: Final = "kaisho-snapshots"
_HASH_BYTES: Final = 32
_MAX_SILENCES: Final = 30


class SnapshotStore:
    """Each is its SHA-256 and then its deflated bytes, cut into the messages kaisho.snapshot.LOG.POSITION.PART.

    Part 0 is stored last, so that a snapshot whose writer was stopped is never taken for a damaged one.
    """

    def __init__(self, client: NatsClient, log: str) -> None:
        self._client = client
        self._prefix = f"kaisho.snapshot.{log}"

    async def create(self, replicas: int) -> None:
        await jetstream.ensure_table(self._client, STREAM, "kaisho.snapshot.>", replicas)

    async def positions(self) -> list[int]:
        """Of the finished ones, newest first."""
        return await self._positions_with("0")

    async def _positions_with(self, part: str) -> list[int]:
        info = await jetstream.stream_info(self._client, STREAM, {"subjects_filter": f"{self._prefix}.*.{part}"})
        subjects = info["state"].get("subjects", ()) if info else ()
        return sorted({int(subject.split(".")[-2]) for subject in subjects}, reverse=True)

    async def load(self, position: int) -> Snapshot | None:
        """None if it is damaged, or was never finished."""
        pieces: list[bytes] = []
        while piece := (await jetstream.latest(self._client, STREAM, f"{self._prefix}.{position}.{len(pieces)}"))[1]:
            pieces.append(piece)
        return unpack(b"".join(pieces))

    async def save(self, snapshot: Snapshot) -> None:
        await self.save_packed(snapshot.position, await asyncio.to_thread(pack, snapshot))

    async def save_packed(self, position: int, packed: bytes) -> None:
        await self.remove(position)
        for number, start in reversed(list(enumerate(range(0, len(packed), PART_BYTES)))):
            await self._put(f"{self._prefix}.{position}.{number}", packed[start : start + PART_BYTES])
        kept = (await self.positions())[:KEPT]
        for other in await self._positions_with("*"):
            # A later one may be a successor's, and still on its way.
            if other not in kept and other < position:
                await self.remove(other)

    async def remove(self, position: int) -> None:
        await jetstream.api(self._client, f"STREAM.PURGE.{STREAM}", {"filter": f"{self._prefix}.{position}.*"})

    async def _put(self, subject: str, piece: bytes) -> None:
        silences = 0
        while error := await jetstream.store(self._client, subject, piece):
            silences += error is jetstream.SILENT
            if silences > _MAX_SILENCES or not (error is jetstream.SILENT or jetstream.is_transient(error)):
                raise Fatal(f"NATS could not store a snapshot: {error.get('description')}. {jetstream.DISK_ADVICE}")
            await jetstream.pause(self._client)


def pack(snapshot: Snapshot) -> bytes:
    deflated = zlib.compress(snapshot.SerializeToString(deterministic=True), 1)
    return sha256(deflated).digest() + deflated


def unpack(packed: bytes) -> Snapshot | None:
    stated, deflated = packed[:_HASH_BYTES], packed[_HASH_BYTES:]
    return Snapshot.FromString(zlib.decompress(deflated)) if sha256(deflated).digest() == stated else None
