"""How far each log is archived, kept in JetStream. Nothing leaves NATS or Redis until it says so."""

from collections.abc import Iterable
from typing import Final

from kaisho.internal.archive_pb2 import ArchiveProgress
from kaisho_runtime.live.process.errors import Unavailable
from kaisho_runtime.live.transport import jetstream
from kaisho_runtime.live.transport.nats_client import NatsClient

STREAM: Final = "kaisho-archive"


class ProgressNote:
    def __init__(self, client: NatsClient, log: str) -> None:
        self._client = client
        self._subject = f"kaisho.archived.{log}"
        self._sequence = 0

    async def create(self, replicas: int) -> None:
        await jetstream.ensure_table(self._client, STREAM, "kaisho.archived.>", replicas)

    async def read(self) -> ArchiveProgress:
        """Empty if nothing has been archived."""
        self._sequence, note = await jetstream.latest(self._client, STREAM, self._subject)
        return ArchiveProgress.FromString(note)

    async def replace(self, progress: ArchiveProgress) -> bool:
        """Only if the note is still as this object last read it. Returns whether it says `progress` afterwards."""
        before = self._sequence
        condition = f"Nats-Expected-Last-Subject-Sequence: {before}\r\n"
        error = await jetstream.store(self._client, self._subject, progress.SerializeToString(), condition)
        if await self.read() == progress:
            return True
        if self._sequence == before:
            raise Unavailable(f"NATS did not store the archive's progress: {error.get('description', 'try again')}.")
        return False


async def segment_counts(client: NatsClient, logs: Iterable[str]) -> dict[str, int]:
    """For each of these logs that has an archive, how many segments that has."""
    counts = {log: (await ProgressNote(client, log).read()).segments for log in logs}
    return {log: count for log, count in counts.items() if count}
