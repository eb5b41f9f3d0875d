"""Real processes that are killed, paused, starved of disk or given damaged data."""

import resource
import signal
import sys
from concurrent.futures import ThreadPoolExecutor

import grpc
import pytest

from kaisho_runtime.live.log.stream import Log
from kaisho_runtime.live.snapshots.store import KEPT, SnapshotStore
from runtime import toy

pytestmark = [pytest.mark.live, pytest.mark.compiled]


def snapshots(harness):
    return harness.on_nats(lambda client: SnapshotStore(client, "risk").positions())


def test_a_killed_service_comes_back_with_its_state_its_answers_and_its_timers(harness):
    harness.serve("risk", clock="manual", snapshot_work_ms="1")
    for number in range(150):
        harness.submit(toy.deposit(f"d{number}", 1))
    with ThreadPoolExecutor() as threads:
        threads.submit(harness.submit, toy.withdraw("w"))
        harness.children.wait_until(lambda: harness.wind().next_due_time_ns, "the timer")
        harness.kill("risk")
    assert 0 < len(snapshots(harness)) <= KEPT + 1
    harness.serve("risk")
    assert [reply.id for reply in harness.submit(toy.deposit("d0", 1), toy.deposit("d149", 1))] == ["d0", "d149"]
    assert harness.total() == 150
    assert harness.wind(harness.wind().next_due_time_ns).next_due_time_ns == 0
    assert [reply.id for reply in harness.submit(toy.withdraw("w"))] == ["w"]


def test_a_damaged_snapshot_gives_way_to_the_one_before(harness):
    for amount in (1, 2):
        harness.serve("risk")
        harness.submit(toy.deposit(f"d{amount}", amount))
        harness.children.stop(["risk"])
    newest, _ = snapshots(harness)
    harness.on_nats(lambda client: client.request(f"kaisho.snapshot.risk.{newest}.0", b"rubbish"))
    # With its first record gone, the log alone would not do.
    harness.on_nats(lambda client: Log(client, "risk").trim(2))
    harness.serve("risk")
    assert harness.total() == 3
    assert f"snapshot of risk at {newest} is damaged" in harness.children.output("risk")


@pytest.mark.parametrize("damage", ["a flipped bit", "a lost tail"])
def test_a_damaged_log_stops_the_service_with_a_message(harness, damage):
    harness.serve("matching", wait=False)
    harness.serve("risk")
    harness.wait_for("matching", "leader")
    for name in ("first", "NEEDLE", "last"):
        harness.submit(toy.deposit(name, 1, padding=name))
    harness.wind(name="matching", after=harness.wind().positions)
    harness.kill("risk", "matching", "nats")
    (block,) = harness.folder.path.glob("nats/**/kaisho-log-risk/msgs/*.blk")
    stored = block.read_bytes()
    block.write_bytes(stored.replace(b"NEEDLE", b"NEEDLD") if "bit" in damage else stored[: stored.index(b"NEEDLE")])
    harness.start_nats()
    harness.serve("risk", wait=False)
    said = harness.final_output("risk")
    assert "risk log" in said
    assert "missing or damaged" in said or "records are lost" in said


@pytest.mark.skipif(sys.platform != "linux", reason="only Linux can limit the file size of a running process")
def test_a_full_disk_stops_the_service_and_only_what_was_stored_is_acknowledged(harness):
    harness.serve("risk")
    resource.prlimit(harness.children.all["nats"].process.pid, resource.RLIMIT_FSIZE, (100_000, 100_000))
    acknowledged = 0
    with pytest.raises(grpc.RpcError):
        while acknowledged < 100:
            acknowledged += len(harness.submit(toy.deposit(f"d{acknowledged}", 1, padding="x" * 10_000)))
    assert "could not store a record of the risk log" in harness.final_output("risk")
    harness.kill("nats")
    harness.start_nats()
    harness.serve("risk")
    assert harness.total() == acknowledged > 0


def test_a_paused_leader_is_replaced_cannot_write_when_it_wakes_and_stands_by_in_its_turn(harness):
    harness.serve("risk", elect="true")
    harness.wait_for("risk", "leader")
    harness.serve("risk.1", elect="true")
    with pytest.raises(grpc.RpcError, match="not leading"):
        harness.total(name="risk.1")
    with ThreadPoolExecutor() as threads:
        # Its timer comes due while it is paused, so it wakes with something to write.
        threads.submit(harness.submit, toy.deposit("before", 1), toy.withdraw("w"))
        harness.children.wait_until(lambda: harness.total() == 1, "the deposit")
        old = harness.children.all["risk"].process
        old.send_signal(signal.SIGSTOP)
        harness.wait_for("risk.1", "leader")
        harness.submit(toy.deposit("before", 1), toy.deposit("after", 2), toy.withdraw("w"), name="risk.1")
        old.send_signal(signal.SIGCONT)
    harness.children.wait_until(
        lambda: harness.children.output("risk").count("Standing by") == 2, "the old leader to yield"
    )
    records = [entry.record for entry in harness.records()]
    assert [record.epoch for record in records] == sorted(record.epoch for record in records)
    assert sum(step.tick for record in records for step in record.steps) == 1

    harness.kill("risk.1")
    harness.wait_for("risk", "leader")
    assert harness.total() == 3


def test_without_an_election_a_second_process_fences_the_first_out(harness):
    harness.serve("risk")
    harness.serve("risk.1")
    with pytest.raises(grpc.RpcError):
        harness.submit(toy.deposit("stale", 1))
    assert "Another process has written to the risk log" in harness.final_output("risk")
    assert harness.total(name="risk.1") == 0


def test_a_replaced_leader_stops_before_it_reads_what_its_successor_caused(harness):
    harness.serve("matching", wait=False)
    harness.serve("risk")
    harness.serve("risk.1")
    harness.submit(toy.deposit("new", 1), name="risk.1")
    assert "Another process has written to the risk log" in harness.final_output("risk")
