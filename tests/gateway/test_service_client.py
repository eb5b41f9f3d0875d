"""The line to a service, against LinkServices that the test steers."""

import asyncio
from contextlib import asynccontextmanager

import grpc
import pytest

from kaisho.internal import link_pb2, link_pb2_grpc
from kaisho.internal.log_pb2 import Request
from kaisho_gateway.errors import CallError
from kaisho_gateway.limits import Limits
from kaisho_gateway.service_client import CommandGroup, ServiceClient
from kaisho_runtime.live.process.errors import Fatal
from kaisho_runtime.live.process.settings import Settings


class FakeService(link_pb2_grpc.LinkServiceServicer):
    def __init__(self, name):
        self.name = name
        self.log = "risk"
        self.leading = False
        # As if stopped: it keeps its connections, and answers nothing.
        self.stalled = False
        self.heard = asyncio.Queue()
        self.messages = []

    async def Wind(self, request, context):
        if self.stalled:
            await asyncio.Future()
        if not self.leading:
            await context.abort(grpc.StatusCode.UNAVAILABLE, "A standby.")
        return link_pb2.WindResponse(progress={"log": self.log})

    async def Ask(self, request, context):
        self.heard.put_nowait("ask")
        await self.Wind(request, context)
        return link_pb2.AskResponse(reply={"payload": self.name})

    async def Submit(self, requests, context):
        self.context = context
        async for batch in requests:
            self.messages.append([request.id for request in batch.requests])
            for request in batch.requests:
                self.heard.put_nowait(request.id)
                if not self.stalled:
                    await context.write(link_pb2.SubmitResponse(replies=[{"id": request.id, "payload": self.name}]))

    async def hears(self, count):
        return [await self.heard.get() for _ in range(count)]


@asynccontextmanager
async def connected(**limits):
    processes, servers, addresses = [FakeService(b"first"), FakeService(b"second")], [], []
    for process in processes:
        servers.append(server := grpc.aio.server())
        link_pb2_grpc.add_LinkServiceServicer_to_server(process, server)
        addresses.append(f"127.0.0.1:{server.add_insecure_port('127.0.0.1:0')}")
        await server.start()
    client = ServiceClient(
        "risk", Settings({}).replacing({"token": "t" * 16, "risk_addresses": ",".join(addresses)}), Limits(**limits)
    )
    running = asyncio.create_task(client.run())
    try:
        async with asyncio.timeout(30):
            yield client, running, *processes
    finally:
        running.cancel()
        await asyncio.wait([running])
        for server in servers:
            await server.stop(0)


def test_when_a_stalled_leader_is_replaced_its_commands_and_queries_go_to_the_next_in_order():
    async def scene():
        async with connected() as (client, _, first, second):
            first.leading, group = True, CommandGroup()
            await client.submit(Request(id="answered"), group)
            first.stalled = True
            replies = [client.submit(Request(id=name), group) for name in "abc"]
            replies.append(asyncio.create_task(client.ask(Request(), {})))
            await first.hears(5)
            second.leading = True
            assert [reply.payload for reply in await asyncio.gather(*replies)] == [b"second"] * 4
            assert [name for name in await second.hears(4) if name != "ask"] == ["a", "b", "c"]
            assert client.backlog == 0

    asyncio.run(scene())


def test_commands_gather_into_one_message_while_the_service_has_not_answered(monkeypatch):
    monkeypatch.setattr("kaisho_gateway.service_client._GATHER_S", 3600)

    async def scene():
        async with connected() as (client, _, first, _):
            first.leading, group = True, CommandGroup()
            await client.submit(Request(id="answered"), group)
            first.stalled = True
            for name in "ab":
                client.submit(Request(id=name), group)
                await first.hears(1 + (name == "a"))
            for name in "cde":
                client.submit(Request(id=name), group)
                await asyncio.sleep(0)
            await first.context.write(link_pb2.SubmitResponse(replies=[{"id": "a"}]))
            await first.hears(3)
            assert first.messages == [["answered"], ["a"], ["b"], ["c", "d", "e"]]

    asyncio.run(scene())


def test_a_command_whose_caller_left_before_it_was_sent_is_dropped_unless_tried_again():
    async def scene():
        async with connected() as (client, _, first, _):
            gone = CommandGroup()
            dropped, _ = (client.submit(Request(id=name), gone) for name in ("dropped", "retried"))
            gone.open = False
            retried = client.submit(Request(id="retried"), CommandGroup())
            first.leading = True
            assert ((await dropped).error_code, (await retried).payload) == ("UNAVAILABLE", b"first")
            assert (await first.hears(1), first.heard.qsize()) == (["retried"], 0)

    asyncio.run(scene())


def test_once_a_command_is_given_up_no_later_one_of_its_stream_is_sent():
    async def scene():
        async with connected(patience_s=1) as (client, _, first, _):
            group = CommandGroup()
            assert (await client.submit(Request(id="lost"), group)).error_code == "UNAVAILABLE"
            later, other = client.submit(Request(id="later"), group), client.submit(Request(id="other"), CommandGroup())
            first.leading = True
            assert ((await later).error_code, (await other).error_code) == ("UNAVAILABLE", "")
            assert await first.hears(1) == ["other"]

    asyncio.run(scene())


def test_an_address_of_the_wrong_service_stops_the_gateway():
    async def scene():
        async with connected() as (_, running, first, _):
            first.log, first.leading = "funding", True
            await running

    with pytest.RaisesGroup(pytest.RaisesExc(Fatal, match="risk service is that of funding")):
        asyncio.run(scene())


def test_calls_fail_while_a_running_service_is_out_of_reach_and_wait_while_it_is_down():
    async def scene():
        async with connected() as (client, _, first, _):
            answers = asyncio.Queue()
            noticing = asyncio.create_task(client.notice_cuts(answers.get))
            reply = client.submit(Request(id="1"), CommandGroup())
            for is_led in (True, True, True, False, True):
                answers.put_nowait(is_led)
            while not answers.empty():  # noqa: ASYNC110
                await asyncio.sleep(0.02)
            assert not client.cut_off and not reply.done()
            for _ in range(3):
                answers.put_nowait(True)
            assert "cannot reach the risk service" in (await reply).error
            with pytest.raises(CallError, match="Try another gateway"):
                await client.ask(Request(), {})
            first.leading = True
            while client.cut_off:  # noqa: ASYNC110
                await asyncio.sleep(0.02)
            assert (await client.ask(Request(), {})).payload == b"first"
            noticing.cancel()

    asyncio.run(scene())
