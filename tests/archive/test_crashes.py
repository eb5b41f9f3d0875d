"""The archiver may die at any write, or run twice at once, and nothing is lost or repeated."""

import asyncio
import errno
from itertools import count

import pytest

from archive.answers import sql
from kaisho_archive import copying
from kaisho_archive.archiver import Archiver
from kaisho_archive.reader import ArchiveReader
from kaisho_archive.storage import Storage
from kaisho_local.errors import LocalError
from kaisho_runtime.live.log.archive_progress import segment_counts
from kaisho_runtime.live.log.chain import PART_BYTES, PART_HEADER
from kaisho_runtime.live.log.reader import entries
from kaisho_runtime.live.log.stream import Log
from kaisho_runtime.live.process.settings import Settings
from kaisho_runtime.live.snapshots.store import SnapshotStore
from runtime import toy
from runtime.harness import harness_in

pytestmark = pytest.mark.live


@pytest.fixture
def harness(tmp_path):
    with harness_in(tmp_path) as made:
        made.serve("risk", clock="manual")
        made.serve("matching")
        yield made


class FailingStorage(Storage):
    """Its write of this number fails, just before it is done or just after."""

    def __init__(self, folder, number, after):
        super().__init__(str(folder))
        self.left, self.after = number, after

    def write(self, path, contents):
        self.left -= 1
        if self.left != 0 or self.after:
            super().write(path, contents)
        if self.left == 0:
            raise OSError(errno.ENOSPC, "No space left on device")


def archiver(client, storage, folder, segment_bytes=1024):
    services, settings = [toy.RISK, toy.MATCHING], Settings({}).replacing({"archive_segment_bytes": str(segment_bytes)})
    return Archiver(client, ArchiveReader(storage, folder / "catalog", services), services, settings)


def archive_all(harness, storage, segment_bytes=1024):
    harness.on_nats(lambda client: archiver(client, storage, harness.folder.path, segment_bytes).archive_all())


def stop(harness):
    """Only the final snapshots are left, so that how far the logs are trimmed does not depend on timing."""
    harness.wind(name="matching", after={"risk": harness.wind().positions["risk"]})
    harness.children.stop(["matching", "risk"])

    async def remove_older(client):
        for store in (SnapshotStore(client, log) for log in ("risk", "matching-0")):
            for position in (await store.positions())[1:]:
                await store.remove(position)

    harness.on_nats(remove_older)


def assert_holds_each_once(harness, deposits):
    folder = harness.folder.archive
    moves = sql(folder, "SELECT reason::INT FROM 'kaisho-data/archive/history/moves/*/*.parquet' ORDER BY row_key")
    assert [amount for (amount,) in moves] == list(range(deposits))
    positions = sql(folder, "SELECT position FROM 'kaisho-data/archive/logs/risk/*/*.parquet' ORDER BY 1")
    assert [position for (position,) in positions] == [each.position for each in records(harness)]
    counts = harness.on_nats(lambda client: segment_counts(client, ["risk", "matching-0"]))
    on_disk = [path for path in folder.rglob("*") if path.is_file()]
    assert copying.check(Storage(str(folder)).read, counts) == len(on_disk)


def records(harness, after=0):
    async def read(client):
        log = Log(client, "risk", ArchiveReader(Storage(str(harness.folder.archive)), harness.folder.catalog, []))
        return [entry async for entry in entries(log, after, await log.head())]

    return harness.on_nats(read)


def test_a_failure_at_each_write_in_turn_while_the_log_grows_and_the_settings_change(harness):
    amounts, failures = count(), 0
    for number in range(1, 8):
        for after in (False, True):
            for amount in (next(amounts) for _ in range(5)):
                harness.submit(toy.deposit(f"d{amount}", amount, padding="x" * 300))
            try:
                archive_all(harness, FailingStorage(harness.folder.archive, number, after), 1024 << number % 3)
            except LocalError as error:
                failures += "No space left" in str(error)
    assert failures >= 12
    stop(harness)
    archive_all(harness, Storage(str(harness.folder.archive)))
    assert_holds_each_once(harness, next(amounts))
    assert harness.on_nats(lambda client: Log(client, "risk").extent())[0]


def test_two_archivers_at_once_make_one_archive(harness):
    for amount in range(40):
        harness.submit(toy.deposit(f"d{amount}", amount, padding="x" * 300))
    stop(harness)
    storage = Storage(str(harness.folder.archive))

    async def race(client):
        await asyncio.gather(
            *(archiver(client, storage, harness.folder.path, size).archive_all() for size in (1024, 3000))
        )

    harness.on_nats(race)
    assert_holds_each_once(harness, 40)


def test_large_and_unfinished_records_read_the_same_from_the_archive_wherever_a_reader_begins(harness):
    harness.submit(toy.deposit("d0", 0, padding="x" * PART_BYTES))
    harness.kill("risk")
    harness.on_nats(lambda client: client.request("kaisho.log.risk", b"half", headers={PART_HEADER: "1 3 abc"}))
    harness.serve("risk")
    for amount in range(1, 20):
        harness.submit(toy.deposit(f"d{amount}", amount, padding="x" * 2000))
    stop(harness)
    before = records(harness)
    assert before[-1].position >= len(before) + 3
    archive_all(harness, Storage(str(harness.folder.archive)), 1 << 20)
    assert harness.on_nats(lambda client: Log(client, "risk").extent())[0] > 10
    for after in range(8):
        assert records(harness, after) == [each for each in before if each.position > after]
