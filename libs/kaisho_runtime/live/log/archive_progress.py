"""How far each log is archived, kept in JetStream. Nothing leaves NATS or Redis until it says so."""

import base64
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
        config = {
            "name": STREAM,
            "subjects": ["kaisho.archived.>"],
            "max_msgs_per_subject": 1,
            "storage": "file",
            "num_replicas": replicas,
        }
        await jetstream.ensure_stream(self._client, config)

    async def read(self) -> ArchiveProgress:
        """Empty if nothing has been archived."""
        try:
            found = await jetstream.api(self._client, f"STREAM.MSG.GET.{STREAM}", {"last_by_subj": self._subject})
        except jetstream.JetStreamError as error:
            if error.code not in (jetstream.MESSAGE_NOT_FOUND, jetstream.STREAM_NOT_FOUND):
                raise
            self._sequence = 0
            return ArchiveProgress()
        self._sequence = found["message"]["seq"]
        return ArchiveProgress.FromString(base64.b64decode(found["message"].get("data", "")))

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
