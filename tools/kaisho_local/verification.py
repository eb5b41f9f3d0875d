"""Checking a venue's logs and its archive together."""

from kaisho_archive import copying
from kaisho_archive.reader import ArchiveReader
from kaisho_runtime.live.log.archive_progress import segment_counts
from kaisho_runtime.live.process.errors import Fatal, Unavailable
from kaisho_runtime.live.snapshots.verification import VerificationReport, verify
from kaisho_runtime.live.transport.nats_client import NatsClient
from kaisho_sim.assembly import service_named


async def verify_venue(client: NatsClient, archive: ArchiveReader | None, recent: bool = False) -> VerificationReport:
    findings = await verify(client, service_named, archive, recent)
    counts = await segment_counts(client, [each.log for each in findings.logs])
    if counts and archive is not None and not recent:
        try:
            findings.archive_files = await archive.in_thread(copying.check, archive.storage.read, counts)
        except (Fatal, Unavailable) as error:
            findings.problems += [str(error)] if str(error) not in findings.problems else []
    findings.archive_unchecked = bool(counts) and not findings.archive_files
    return findings
