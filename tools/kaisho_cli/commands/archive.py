"""Archive all that the logs hold now, without waiting for the venue to do so.

The venue may be running or stopped. Afterwards the archive's Parquet files hold the whole of history.
"""

import argparse

from kaisho.internal.archive_pb2 import ArchiveProgress
from kaisho_archive.archiver import Archiver
from kaisho_archive.reader import ArchiveReader
from kaisho_domain.refusals import Malformed
from kaisho_local import store
from kaisho_runtime.live.log.archive_progress import ProgressNote, segment_counts
from kaisho_runtime.live.log.stream import Log, log_names
from kaisho_runtime.live.process.settings import Settings
from kaisho_runtime.live.transport.nats_client import NatsClient
from kaisho_sim.assembly import all_services


def add_arguments(parser: argparse.ArgumentParser) -> None:
    store.add_arguments(parser)
    parser.add_argument(
        "--begin-anew",
        action="store_true",
        help="the archive is lost for good: begin an empty one from what NATS still holds",
    )


def run(arguments: argparse.Namespace) -> int:
    with store.running_nats(arguments) as url, store.archive_reader(store.archive_location(arguments)) as archive:
        if archive is None:
            raise Malformed("Name the venue's archive with --archive or KAISHO_ARCHIVE.")
        store.run(url, lambda client: _archive(client, archive, arguments.begin_anew))
    return 0


async def _archive(client: NatsClient, archive: ArchiveReader, anew: bool) -> None:
    logs = await log_names(client)
    if anew:
        if not await archive.in_thread(archive.storage.is_empty):
            raise Malformed(f"{archive.storage.location} is not empty, so an archive cannot begin there.")
        for name in await segment_counts(client, logs):
            note = ProgressNote(client, name)
            await note.read()
            await note.replace(ArchiveProgress())
    await Archiver(client, archive, all_services(), Settings()).archive_all()
    print(f"{'Log':<14}{'Archived to':>14}{'Segments':>12}{'Messages in NATS':>20}")
    for name in logs:
        log = Log(client, name, archive)
        progress, (trimmed, last) = await log.archived(), await log.extent()
        print(f"{name:<14}{progress.position:>14,}{progress.segments:>12,}{last - trimmed:>20,}")
    print(f"The archive is at {archive.storage.location}.")
