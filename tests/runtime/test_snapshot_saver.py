"""Snapshots made by a forked child, and what happens when there can be none."""

import asyncio
import os
import socket

import pytest

from kaisho_runtime.live.log.chain import PART_BYTES
from kaisho_runtime.live.process.tasks import Tasks
from kaisho_runtime.live.snapshots import forking
from kaisho_runtime.live.snapshots.saver import SnapshotSaver
from kaisho_runtime.live.snapshots.store import STREAM, SnapshotStore, unpack
from kaisho_runtime.live.transport import jetstream
from kaisho_runtime.machine import Machine
from runtime import toy

pytestmark = [
    pytest.mark.live,
    pytest.mark.compiled,
    pytest.mark.skipif(not forking.is_possible(), reason="only Linux forks"),
]


def test_a_child_sees_memory_as_it_was_and_holds_none_of_the_sockets():
    async def scene():
        state = [b"before"]
        with socket.create_server(("127.0.0.1", 0)) as server:
            held = f"/proc/self/fd/{server.fileno()}"
            fork = forking.Fork(lambda: state[0] * 100_000 + (b"open" if os.path.lexists(held) else b""))
            state[0] = b"after"
            assert await fork.result() == b"before" * 100_000

    asyncio.run(scene())


def test_a_child_that_fails_or_is_abandoned_gives_nothing():
    def for_ever():
        while True:
            pass

    async def scene():
        with pytest.raises(forking.ForkFailed, match="status 1"):
            await forking.Fork(lambda: 1 // 0).result()
        endless = forking.Fork(for_ever)
        endless.abandon()
        with pytest.raises(forking.ForkFailed, match="status -9"):
            await endless.result()

    asyncio.run(scene())


class FakeSnapshotStore:
    def __init__(self):
        self.saved = asyncio.Queue()

    async def save(self, snapshot):
        self.saved.put_nowait(("paused", snapshot))

    async def save_packed(self, position, packed):
        self.saved.put_nowait(("forked", unpack(packed)))


@pytest.mark.parametrize("trouble", [None, "no memory", "killed"])
def test_the_snapshot_is_the_same_however_it_comes_to_be_made(trouble, monkeypatch, caplog):
    def refuse():
        raise OSError(12, "Cannot allocate memory")

    machine, store = Machine(toy.RISK), FakeSnapshotStore()
    for position, request in enumerate((toy.configure(), toy.deposit("d", 5)), 1):
        machine.submit(request)
        machine.work(0)
        machine.commit(position, b"hash")
    if trouble == "no memory":
        monkeypatch.setattr(os, "fork", refuse)
    elif trouble == "killed":
        monkeypatch.setattr("kaisho_runtime.live.snapshots.saver.pack", lambda _: os._exit(9))

    async def scene():
        saver = SnapshotSaver(machine, store, every_s=1)
        saver.unsaved_s = 1
        async with Tasks() as tasks, asyncio.timeout(30):
            while store.saved.empty():
                saver.unsaved_s += 0.001
                saver.save_if_due(tasks)
                await asyncio.sleep(0)
        return store.saved.get_nowait()

    assert asyncio.run(scene()) == ("paused" if trouble else "forked", machine.snapshot())
    assert ("will pause the service" in caplog.text) == bool(trouble)


def test_a_snapshot_whose_writer_was_stopped_does_not_count_and_is_cleared_away(harness, monkeypatch):
    store_one = jetstream.store

    async def store_one_then_stop(*arguments):
        await store_one(*arguments)
        raise InterruptedError

    async def scene(client):
        store = SnapshotStore(client, "risk")
        await store.create(1)
        with monkeypatch.context() as patch, pytest.raises(InterruptedError):
            patch.setattr(jetstream, "store", store_one_then_stop)
            await store.save_packed(1, bytes(2 * PART_BYTES))
        assert await store.positions() == []
        await store.save_packed(2, b"whole")
        assert await store.positions() == [2]
        assert (await jetstream.stream_info(client, STREAM))["state"]["messages"] == 1

    harness.on_nats(scene)
