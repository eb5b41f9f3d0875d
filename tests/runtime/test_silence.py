"""NATS servers that stop answering without closing their connections."""

import asyncio
import os
import signal
from contextlib import closing, suppress

import pytest

from kaisho_local.children import Children
from kaisho_local.folder import DataFolder
from kaisho_local.ports import Ports, is_open
from kaisho_local.servers import Nats
from kaisho_runtime.live.process.settings import Settings
from kaisho_runtime.live.transport import jetstream
from kaisho_runtime.live.transport.nats_parser import publication

pytestmark = pytest.mark.live


@pytest.fixture
def cluster(tmp_path):
    with DataFolder(tmp_path) as folder, closing(Children(folder)) as children:
        ports = Ports()
        nats = Nats(folder, children, ports, ports.any(), nodes=3)
        children.wait_until(lambda: all(map(is_open, nats.addresses.values())), "NATS")
        pids = {address: children.all[name].process.pid for name, address in nats.addresses.items()}
        yield Settings({}).replacing({"nats_url": nats.url}), pids


async def until(condition):
    async with asyncio.timeout(60):
        while not condition():  # noqa: ASYNC110
            await asyncio.sleep(0.02)


def test_a_standby_begins_on_another_server_and_a_frozen_one_is_left_with_megabytes_unsent(cluster):
    settings, pids = cluster

    async def scene():
        leader = await jetstream.connect(settings, "risk")
        standby = await jetstream.connect(settings.replacing({"ordinal": "1"}), "risk")
        frozen = leader.server_address()
        assert standby.server_address() != frozen
        os.kill(pids[frozen], signal.SIGSTOP)
        leader.send(publication("nobody", bytes(1 << 20)) * 32)
        await until(lambda: leader.is_connected and leader.server_address() != frozen)
        await leader.flush()
        await asyncio.gather(leader.close(), standby.close())

    asyncio.run(scene())


def test_a_server_that_answers_but_has_lost_its_cluster_is_left(cluster, caplog):
    settings, pids = cluster

    async def scene():
        client = await jetstream.connect(settings, "risk")
        for address in pids.keys() - {client.server_address()}:
            os.kill(pids[address], signal.SIGSTOP)
        await until(lambda: "has lost its cluster" in caplog.text)
        with suppress(OSError):
            await client.close()

    asyncio.run(scene())
