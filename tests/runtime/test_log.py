"""Writing and reading a log on a real JetStream."""

import asyncio
import json
from contextlib import aclosing

import nats
import pytest

from kaisho.internal.log_pb2 import Record, Request, Step
from kaisho_runtime.live import reader
from kaisho_runtime.live.errors import Archived, DamagedLog, Deposed
from kaisho_runtime.live.log import PART_BYTES, PART_HEADER, Log
from kaisho_runtime.live.pacing import Pace
from kaisho_runtime.live.reader import follow
from kaisho_runtime.live.writer import Writer
from kaisho_runtime.machine import FORMAT, digest

pytestmark = pytest.mark.live


class Scribe:
    def __init__(self, log, last=0, previous=b""):
        self.log, self.writer, self.hash = log, Writer(log, last), previous

    async def write(self, time_ns, size=0):
        steps = [Step(time_ns=time_ns, requests=[Request(payload=bytes(size))])]
        encoded = Record(format=FORMAT, previous_hash=self.hash, steps=steps).SerializeToString()
        self.hash = digest(encoded)
        return await self.writer.append(encoded, self.hash)


@pytest.fixture
def with_log(shared_rig, request):
    async def prepared(client, work):
        log = Log(client, request.node.name[5:60].replace("[", "").replace("]", ""))
        await log.create(1)
        await work(log, Scribe(log))

    return lambda work: shared_rig.on_nats(lambda client: prepared(client, work))


async def read(log, after, until):
    return [(logged.position, logged.time_ns) async for logged in follow(log, after, until)]


def test_a_record_over_a_mebibyte_comes_back_whole_from_any_point_in_it(with_log):
    async def work(log, scribe):
        assert [await scribe.write(1), await scribe.write(2, 2 * PART_BYTES + 1), await scribe.write(3)] == [1, 4, 5]
        for after in (1, 2, 3):
            assert await read(log, after, 5) == [(4, 2), (5, 3)]
        assert len((await log.part(2)).data) == PART_BYTES

    with_log(work)


def test_a_record_that_its_writer_did_not_finish_is_passed_over(with_log):
    async def work(log, scribe):
        await scribe.write(1)
        for number in (1, 2):
            await log.client.request(log.subject, b"half", headers={PART_HEADER: f"{number} 3 abc"})
        assert await log.head() == 1
        await Scribe(log, 3, scribe.hash).write(2)
        assert await read(log, 0, 4) == [(1, 1), (4, 2)]

    with_log(work)


def test_a_writer_that_has_been_overtaken_cannot_append(with_log):
    async def work(log, stale):
        await stale.write(1)
        await Scribe(log, 1, stale.hash).write(2)
        with pytest.raises(Deposed):
            await stale.write(3)
        assert await read(log, 0, await log.head()) == [(1, 1), (2, 2)]

    with_log(work)


def test_an_append_whose_acknowledgement_is_lost_is_stored_once(with_log):
    async def work(log, scribe):
        ask = log.client.ask

        async def unanswered(*arguments):
            log.client.ask = ask
            await ask(*arguments)
            raise nats.errors.TimeoutError

        log.client.ask = unanswered
        assert [await scribe.write(1), await scribe.write(2)] == [1, 2]
        assert await read(log, 0, await log.head()) == [(1, 1), (2, 2)]

    with_log(work)


def test_a_slow_reader_holds_little_and_misses_nothing(with_log, monkeypatch):
    monkeypatch.setattr(reader, "MAX_PUSHED_BYTES", 3000)

    async def work(log, scribe):
        await scribe.write(1)
        async with aclosing(follow(log, 0)) as records:
            await anext(records)
            for time_ns in range(2, 30):
                await scribe.write(time_ns, 1000)
            assert [(await anext(records)).time_ns for _ in range(28)] == list(range(2, 30))

    with_log(work)


def test_a_reader_that_rests_misses_nothing_as_it_goes_between_fetching_and_listening(with_log, monkeypatch):
    monkeypatch.setattr(reader, "_SILENCE_S", 3600)
    monkeypatch.setattr(reader, "_IDLE_ROUNDS", 2)
    at_leisure = [True]

    async def work(log, scribe):
        listen, listening = log.client.listen, asyncio.Event()

        async def noted(subject, listener):
            subscription = await listen(subject, listener)
            if subject == log.tail_subject:
                listening.set()
            return subscription

        log.client.listen = noted
        async with aclosing(reader.entries(log, 0, pace=Pace("settlement", lambda: at_leisure[0]))) as found:
            for position in range(1, 13):
                at_leisure[0] = position % 4 != 0
                coming = asyncio.create_task(anext(found))
                if position % 3 == 0 and at_leisure[0]:
                    listening.clear()
                    await listening.wait()
                await scribe.write(position)
                assert (await coming).position == position

    with_log(work)


def test_an_append_to_no_stream_is_told_so_at_once(shared_rig):
    with pytest.raises(nats.errors.NoRespondersError):
        shared_rig.on_nats(lambda client: client.ask("kaisho.log.nobody", b"", 3600, None))


def test_a_reader_and_a_writer_carry_on_when_nats_is_killed(with_log, shared_rig):
    async def work(log, scribe):
        async with aclosing(follow(log, 0)) as records:
            await scribe.write(1)
            await anext(records)
            shared_rig.kill("nats")
            writing = asyncio.create_task(scribe.write(2))
            await asyncio.to_thread(shared_rig.start_nats)
            assert ((await anext(records)).time_ns, await writing) == (2, 2)

    with_log(work)


def test_a_record_that_is_altered_or_out_of_its_chain_is_never_handed_over(with_log):
    async def work(log, scribe):
        await scribe.write(1)
        await Scribe(log, 1, b"another history").write(2)
        await log.client.request(log.subject, b"altered", headers={PART_HEADER: f"1 1 {digest(b'original').hex()}"})
        with pytest.raises(DamagedLog, match=r"Record 2 .* does not follow"):
            await read(log, 0, 2)
        with pytest.raises(DamagedLog, match=r"Record 3 .* does not match its checksum"):
            await read(log, 2, 3)

    with_log(work)


def test_reading_what_was_trimmed_says_so(with_log):
    async def work(log, scribe):
        for time_ns in (1, 2, 3):
            await scribe.write(time_ns)
        await log.trim(3)
        assert await read(log, 2, 3) == [(3, 3)]
        with pytest.raises(Archived, match="now begins after 2"):
            await read(log, 0, 3)

    with_log(work)


def test_the_public_login_hears_market_data_and_can_do_nothing_else(shared_rig):
    async def work(venue):
        errors, heard = asyncio.Queue(), asyncio.Queue()
        public = await nats.connect(shared_rig.nats.public_url, error_cb=errors.put)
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

    shared_rig.on_nats(work)
