"""Writing and reading a log on a real JetStream."""

import asyncio
import json
import re
from contextlib import aclosing
from functools import partial

import nats
import pytest

from kaisho.internal.log_pb2 import Record, Request, Step
from kaisho_runtime.live.log import reader
from kaisho_runtime.live.log.chain import PART_BYTES, PART_HEADER
from kaisho_runtime.live.log.pacing import Pacer
from kaisho_runtime.live.log.reader import follow
from kaisho_runtime.live.log.stream import Log
from kaisho_runtime.live.log.writer import LogWriter
from kaisho_runtime.live.process.errors import DamagedLog, Deposed, Trimmed
from kaisho_runtime.live.process.tasks import Tasks
from kaisho_runtime.live.transport import jetstream
from kaisho_runtime.live.transport.nats_parser import TIMED_OUT
from kaisho_runtime.machine import FORMATS, digest

pytestmark = [pytest.mark.live, pytest.mark.compiled]


class RecordWriter:
    def __init__(self, log, last=0, previous=b""):
        self.log, self.writer, self.hash = log, LogWriter(log, last), previous
        self.calling_back = True

    async def write(self, time_ns, size=0):
        steps = [Step(time_ns=time_ns, requests=[Request(payload=bytes(size))])]
        encoded = Record(format=FORMATS[-1], previous_hash=self.hash, steps=steps).SerializeToString()
        self.hash = digest(encoded)
        if not self.calling_back:
            return await self.writer.append(encoded, self.hash)
        async with Tasks() as tasks:
            positions = asyncio.Queue()
            self.writer.append_then(encoded, self.hash, positions.put_nowait, tasks)
            return await tasks.until(positions.get())


@pytest.fixture
def with_log(shared_harness, request):
    async def prepared(client, work):
        log = Log(client, re.sub(r"\W", "", request.node.name[-55:]))
        await log.create(1)
        await work(log, RecordWriter(log))

    return lambda work: shared_harness.on_nats(lambda client: prepared(client, work))


async def read(log, after, until):
    return [(logged.position, logged.time_ns) async for logged in follow(log, after, until)]


def test_a_record_over_a_mebibyte_comes_back_whole_from_any_point_in_it(with_log):
    async def work(log, writer):
        assert [await writer.write(1), await writer.write(2, 2 * PART_BYTES + 1), await writer.write(3)] == [1, 4, 5]
        for after in (1, 2, 3):
            assert await read(log, after, 5) == [(4, 2), (5, 3)]
        assert len((await log.part(2)).data) == PART_BYTES

    with_log(work)


def test_a_record_that_its_writer_did_not_finish_is_passed_over(with_log):
    async def work(log, writer):
        await writer.write(1)
        for number in (1, 2):
            await log.client.request(log.subject, b"half", headers={PART_HEADER: f"{number} 3 abc"})
        assert await log.head() == 1
        await RecordWriter(log, 3, writer.hash).write(2)
        assert await read(log, 0, 4) == [(1, 1), (4, 2)]

    with_log(work)


def test_a_writer_that_has_been_overtaken_cannot_append(with_log):
    async def work(log, stale):
        await stale.write(1)
        await RecordWriter(log, 1, stale.hash).write(2)
        with pytest.raises(Deposed):
            await stale.write(3)
        assert await read(log, 0, await log.head()) == [(1, 1), (2, 2)]

    with_log(work)


@pytest.mark.parametrize("arrives", [True, False])
@pytest.mark.parametrize("calling_back", [True, False])
def test_an_append_that_gets_no_answer_is_stored_once(with_log, arrives, calling_back):
    async def work(log, writer):
        ask = log.client.ask

        def unanswered(subject, data, headers, receiver, timeout_s):
            log.client.ask = ask
            ask(subject if arrives else "nowhere", data, headers, lambda *_: receiver(TIMED_OUT, b""), timeout_s)

        log.client.ask, writer.calling_back = unanswered, calling_back
        assert [await writer.write(1), await writer.write(2)] == [1, 2]
        assert await read(log, 0, await log.head()) == [(1, 1), (2, 2)]

    with_log(work)


def test_a_slow_reader_holds_little_and_misses_nothing(with_log, monkeypatch):
    monkeypatch.setattr(reader, "MAX_PUSHED_BYTES", 3000)

    async def work(log, writer):
        await writer.write(1)
        async with aclosing(follow(log, 0)) as records:
            await anext(records)
            for time_ns in range(2, 30):
                await writer.write(time_ns, 1000)
            assert [(await anext(records)).time_ns for _ in range(28)] == list(range(2, 30))

    with_log(work)


def test_a_reader_that_polls_misses_nothing_as_it_goes_between_fetching_and_listening(with_log, monkeypatch):
    monkeypatch.setattr(reader, "_SILENCE_S", 3600)
    monkeypatch.setattr(reader, "_IDLE_ROUNDS", 2)
    at_leisure = [True]

    async def work(log, writer):
        listen, listening = log.client.listen, asyncio.Event()

        async def noted(subject, listener):
            subscription = await listen(subject, listener)
            if subject == log.tail_subject:
                listening.set()
            return subscription

        log.client.listen = noted
        pacer, taken = Pacer("settlement", lambda: at_leisure[0]), asyncio.Queue()
        async with Tasks() as tasks:
            tasks.start(reader.relay(log, 0, lambda entry: not taken.put_nowait(entry), no_pause, pacer))
            for position in range(1, 13):
                at_leisure[0] = position % 4 != 0
                if position % 3 == 0 and at_leisure[0]:
                    listening.clear()
                    await listening.wait()
                await writer.write(position)
                assert (await taken.get()).position == position

    with_log(work)


async def no_pause():
    pass


def test_a_relay_gives_nothing_to_a_taker_that_has_no_room_and_then_gives_the_rest(with_log):
    async def work(log, writer):
        taken, room = asyncio.Queue(), asyncio.Event()

        def take(entry):
            taken.put_nowait(entry.position)
            if entry.position == 20:
                room.clear()
            return room.is_set()

        room.set()
        async with Tasks() as tasks:
            tasks.start(reader.relay(log, 0, take, room.wait))
            for time_ns in range(1, 31):
                await writer.write(time_ns)
            assert [await taken.get() for _ in range(20)] == list(range(1, 21))
            assert taken.empty()
            room.set()
            assert [await taken.get() for _ in range(10)] == list(range(21, 31))

    with_log(work)


def test_a_relay_raises_what_goes_wrong_with_a_record_as_it_arrives(with_log):
    async def work(log, writer):
        taken = asyncio.Queue()
        relaying = asyncio.create_task(reader.relay(log, 0, lambda entry: not taken.put_nowait(entry), no_pause))
        for time_ns in range(1, 11):
            await writer.write(time_ns)
            await taken.get()
        await RecordWriter(log, 10, b"another history").write(11)
        with pytest.raises(DamagedLog, match=r"Record 11 .* does not follow"):
            await relaying
        assert taken.empty() and log.client.stats["reconnects"] == 0

    with_log(work)


def test_an_append_to_no_stream_is_told_so_at_once(shared_harness, monkeypatch):
    monkeypatch.setattr(jetstream, "REQUEST_TIMEOUT_S", 3600)
    assert jetstream.is_transient(
        shared_harness.on_nats(lambda client: jetstream.store(client, "kaisho.log.nobody", b""))
    )


@pytest.mark.parametrize("reply", [b"hello", b"{}", b"[1]", b'{"error": 5}'])
def test_an_answer_that_is_not_jetstreams_does_not_pass_for_stored(shared_harness, reply):
    async def work(client):
        await client.subscribe("impostor", cb=partial(answer, reply))
        return await jetstream.store(client, "impostor", b"")

    async def answer(data, message):
        await message.respond(data)

    assert shared_harness.on_nats(work) == {"description": "its answer is not JetStream's"}


def test_a_reader_and_a_writer_carry_on_when_nats_is_killed(with_log, shared_harness):
    async def work(log, writer):
        async with aclosing(follow(log, 0)) as records:
            await writer.write(1)
            await anext(records)
            shared_harness.kill("nats")
            writing = asyncio.create_task(writer.write(2))
            await asyncio.to_thread(shared_harness.start_nats)
            assert ((await anext(records)).time_ns, await writing) == (2, 2)

    with_log(work)


def test_a_record_that_is_altered_or_out_of_its_chain_is_never_handed_over(with_log):
    async def work(log, writer):
        await writer.write(1)
        await RecordWriter(log, 1, b"another history").write(2)
        await log.client.request(log.subject, b"altered", headers={PART_HEADER: f"1 1 {digest(b'original').hex()}"})
        with pytest.raises(DamagedLog, match=r"Record 2 .* does not follow"):
            await read(log, 0, 2)
        with pytest.raises(DamagedLog, match=r"Record 3 .* does not match its checksum"):
            await read(log, 2, 3)

    with_log(work)


def test_reading_what_was_trimmed_says_so(with_log):
    async def work(log, writer):
        for time_ns in (1, 2, 3):
            await writer.write(time_ns)
        await log.trim(3)
        assert await read(log, 2, 3) == [(3, 3)]
        with pytest.raises(Trimmed, match="now begins after 2"):
            await read(log, 0, 3)

    with_log(work)


def test_the_public_login_hears_market_data_and_can_do_nothing_else(shared_harness):
    async def work(venue):
        errors, heard = asyncio.Queue(), asyncio.Queue()
        public = await nats.connect(shared_harness.nats.public_url, error_cb=errors.put)
        own = await venue.subscribe("kaisho.md.>")
        await venue.flush()
        await public.subscribe("kaisho.md.>", cb=heard.put)
        for subject in (">", "kaisho.tail.risk", "kaisho.log.risk", "_INBOX.>"):
            await public.subscribe(subject, cb=heard.put)
            assert "permissions violation for subscription" in str(await errors.get())
        for subject in ("kaisho.md.trades", "kaisho.log.risk", "$JS.API.DIRECT.GET.kaisho-log-risk"):
            await public.publish(subject, json.dumps({"seq": 1}).encode(), reply="kaisho.md.stolen")
            assert "permissions violation for publish" in str(await errors.get())
        await venue.publish("kaisho.tail.risk", b"private")
        await venue.publish("kaisho.md.trades", b"public")
        assert ((await heard.get()).data, (await own.next_msg(10)).data) == (b"public", b"public")
        await public.close()

    shared_harness.on_nats(work)
