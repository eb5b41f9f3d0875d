"""Real processes that are killed, paused, starved of disk or given damaged data."""

import resource
import signal
import sys
from concurrent.futures import ThreadPoolExecutor

import grpc
import pytest

from kaisho_runtime.live.log import Log
from kaisho_runtime.live.snapshots import KEPT, Snapshots
from runtime import toy

pytestmark = [pytest.mark.live, pytest.mark.compiled]


def snapshots(rig):
    return rig.on_nats(lambda client: Snapshots(client, "risk").positions())


def test_a_killed_service_comes_back_with_its_state_its_answers_and_its_timers(rig):
    rig.serve("risk", clock="manual", snapshot_work_ms="1")
    for number in range(150):
        rig.submit(toy.deposit(f"d{number}", 1))
    with ThreadPoolExecutor() as threads:
        threads.submit(rig.submit, toy.withdraw("w"))
        rig.children.wait_until(lambda: rig.wind().next_due_time_ns, "the timer")
        rig.kill("risk")
    assert 0 < len(snapshots(rig)) <= KEPT + 1
    rig.serve("risk")
    assert [reply.id for reply in rig.submit(toy.deposit("d0", 1), toy.deposit("d149", 1))] == ["d0", "d149"]
    assert rig.total() == 150
    assert rig.wind(rig.wind().next_due_time_ns).next_due_time_ns == 0
    assert [reply.id for reply in rig.submit(toy.withdraw("w"))] == ["w"]


def test_a_damaged_snapshot_gives_way_to_the_one_before(rig):
    for amount in (1, 2):
        rig.serve("risk")
        rig.submit(toy.deposit(f"d{amount}", amount))
        rig.children.stop(["risk"])
    newest, _ = snapshots(rig)
    rig.on_nats(lambda client: client.request(f"kaisho.snapshot.risk.{newest}.0", b"rubbish"))
    # With its first record gone, the log alone would not do.
    rig.on_nats(lambda client: Log(client, "risk").trim(2))
    rig.serve("risk")
    assert rig.total() == 3
    assert f"snapshot of risk at {newest} is damaged" in rig.children.output("risk")


@pytest.mark.parametrize("damage", ["a flipped bit", "a lost tail"])
def test_a_damaged_log_stops_the_service_with_a_message(rig, damage):
    rig.serve("matching", wait=False)
    rig.serve("risk")
    rig.wait_for("matching", "leader")
    for name in ("first", "NEEDLE", "last"):
        rig.submit(toy.deposit(name, 1, padding=name))
    rig.wind(name="matching", after=rig.wind().positions)
    rig.kill("risk", "matching", "nats")
    (block,) = rig.folder.path.glob("nats/**/kaisho-log-risk/msgs/*.blk")
    stored = block.read_bytes()
    block.write_bytes(stored.replace(b"NEEDLE", b"NEEDLD") if "bit" in damage else stored[: stored.index(b"NEEDLE")])
    rig.start_nats()
    rig.serve("risk", wait=False)
    said = rig.last_words("risk")
    assert "risk log" in said
    assert "missing or damaged" in said or "records are lost" in said


@pytest.mark.skipif(sys.platform != "linux", reason="only Linux can limit the file size of a running process")
def test_a_full_disk_stops_the_service_and_only_what_was_stored_is_acknowledged(rig):
    rig.serve("risk")
    resource.prlimit(rig.children.all["nats"].process.pid, resource.RLIMIT_FSIZE, (100_000, 100_000))
    acknowledged = 0
    with pytest.raises(grpc.RpcError):
        while acknowledged < 100:
            acknowledged += len(rig.submit(toy.deposit(f"d{acknowledged}", 1, padding="x" * 10_000)))
    assert "could not store a record of the risk log" in rig.last_words("risk")
    rig.kill("nats")
    rig.start_nats()
    rig.serve("risk")
    assert rig.total() == acknowledged > 0


def test_a_paused_leader_is_replaced_cannot_write_when_it_wakes_and_stands_by_in_its_turn(rig):
    rig.serve("risk", elect="true")
    rig.wait_for("risk", "leader")
    rig.serve("risk.1", elect="true")
    with pytest.raises(grpc.RpcError, match="not leading"):
        rig.total(name="risk.1")
    with ThreadPoolExecutor() as threads:
        # Its timer comes due while it is paused, so it wakes with something to write.
        threads.submit(rig.submit, toy.deposit("before", 1), toy.withdraw("w"))
        rig.children.wait_until(lambda: rig.total() == 1, "the deposit")
        old = rig.children.all["risk"].process
        old.send_signal(signal.SIGSTOP)
        rig.wait_for("risk.1", "leader")
        rig.submit(toy.deposit("before", 1), toy.deposit("after", 2), toy.withdraw("w"), name="risk.1")
        old.send_signal(signal.SIGCONT)
    rig.children.wait_until(lambda: rig.children.output("risk").count("Standing by") == 2, "the old leader to yield")
    records = [entry.record for entry in rig.records()]
    assert [record.epoch for record in records] == sorted(record.epoch for record in records)
    assert sum(step.tick for record in records for step in record.steps) == 1

    rig.kill("risk.1")
    rig.wait_for("risk", "leader")
    assert rig.total() == 3


def test_without_an_election_a_second_process_fences_the_first_out(rig):
    rig.serve("risk")
    rig.serve("risk.1")
    with pytest.raises(grpc.RpcError):
        rig.submit(toy.deposit("stale", 1))
    assert "Another process has written to the risk log" in rig.last_words("risk")
    assert rig.total(name="risk.1") == 0


def test_a_replaced_leader_stops_before_it_reads_what_its_successor_caused(rig):
    rig.serve("matching", wait=False)
    rig.serve("risk")
    rig.serve("risk.1")
    rig.submit(toy.deposit("new", 1), name="risk.1")
    assert "Another process has written to the risk log" in rig.last_words("risk")
