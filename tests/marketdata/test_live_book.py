"""The feed sender and the client's live book, over a real NATS, with messages lost on the way."""

import asyncio
import shutil
import subprocess
import sysconfig
from contextlib import asynccontextmanager

import grpc
import pytest

from kaisho import CallFailed, KaishoError, live_book
from kaisho.feed import BlockingBook, Feed
from kaisho.v1.market_data_pb2 import ListRestingOrdersRequest
from kaisho_domain.events.matching import Removed, Rested
from kaisho_local.ports import Ports, is_open
from kaisho_marketdata import feed_sender, queries
from kaisho_runtime.live.transport.nats_client import NatsClient
from kaisho_runtime.live.transport.nats_parser import publication
from kaisho_sim import venue
from marketdata.harness import SYMBOL, Harness, units

pytestmark = [pytest.mark.live, pytest.mark.compiled]


class Server:
    def __init__(self):
        self.port = Ports().any()
        self.url = f"nats://127.0.0.1:{self.port}"

    async def start(self):
        program = shutil.which("nats-server", path=sysconfig.get_path("scripts")) or "nats-server"
        self._process = await asyncio.create_subprocess_exec(
            program, "-a", "127.0.0.1", "-p", str(self.port), stderr=subprocess.DEVNULL
        )
        await until(lambda: is_open(f"127.0.0.1:{self.port}"))

    async def stop(self):
        self._process.kill()
        await self._process.wait()


class Venue:
    """The feed sender's host, and the subscriber's client."""

    def __init__(self, server):
        self.server = server
        self.harness = Harness(restore=False)
        self.losing = False
        self.failures = []
        self.heartbeats = 0
        self._listeners = []

    async def connect(self):
        self.nats = NatsClient()
        await self.nats.connect(self.server.url, allow_reconnect=False)

    async def lead(self):
        self._listeners.clear()
        self.leading = asyncio.create_task(feed_sender.FeedSender(self).run())
        await until(lambda: self._listeners)

    def on_commit(self, listener):
        self._listeners.append(listener)

    def publish(self, messages):
        for subject, payload in messages:
            self.heartbeats += subject.endswith("heartbeat")
            if not self.losing:
                self.nats.send(publication(subject, payload))

    async def call(self, request):
        return self.harness.call(request).SerializeToString()

    async def happen(self, *events, lost=False):
        self.harness.matching(*events)
        self.losing = lost
        for listener in self._listeners:
            listener(self.harness.records[-1])
        self.losing = False


class Client:
    def __init__(self, venue):
        self.venue = venue

    async def call(self, request):
        if self.venue.failures:
            raise CallFailed(self.venue.failures.pop(), "Not now.")
        try:
            return self.venue.harness.call(request)
        except venue.CallFailed as error:
            raise CallFailed(grpc.StatusCode[error.code], str(error)) from None


async def until(condition):
    async with asyncio.timeout(20):
        while True:
            if condition():
                return
            await asyncio.sleep(0.005)


@asynccontextmanager
async def running():
    server = Server()
    await server.start()
    venue = Venue(server)
    try:
        await venue.connect()
        await venue.lead()
        async with Feed(server.url, Client(venue)) as feed:
            yield venue, feed
    finally:
        venue.leading.cancel()
        await venue.nats.close()
        await server.stop()


@pytest.fixture
def play(monkeypatch):
    monkeypatch.setattr(feed_sender, "HEARTBEAT_SECONDS", 0.02)
    monkeypatch.setattr(live_book, "PATIENCE_S", 0.1)
    monkeypatch.setattr(live_book, "RETRY_S", 0.01)

    async def run(story):
        async with running() as (venue, feed):
            await story(venue, feed)

    return lambda story: asyncio.run(run(story))


def bid(order_id, price):
    return Rested(SYMBOL, order_id, 1, units(price), units(1))


@pytest.mark.parametrize("by_order", [False, True])
def test_a_late_subscriber_follows_the_book_and_recovers_from_a_gap(play, monkeypatch, by_order):
    monkeypatch.setattr(live_book, "PATIENCE_S", 60)

    async def story(venue, feed):
        await venue.happen(bid(1, 99))
        book = await feed.book(SYMBOL, by_order)
        await venue.happen(bid(2, 98))
        await book.caught_up()
        assert (book.bids(), book.recoveries) == ([(99, 1), (98, 1)], 0)
        venue.failures = [grpc.StatusCode.UNAVAILABLE] * 2
        await venue.happen(Removed(SYMBOL, 1), lost=True)
        await venue.happen(bid(3, 97))
        await book.changed()
        assert (book.bids(), book.recoveries, book.stale) == ([(98, 1), (97, 1)], 1, False)

    play(story)


def test_a_heartbeat_shows_that_the_last_message_was_lost_and_then_they_stop(play):
    async def story(venue, feed):
        book = await feed.book(SYMBOL)
        await venue.happen(bid(1, 99), lost=True)
        await until(lambda: book.bids() == [(99, 1)])
        await asyncio.sleep(10 * feed_sender.HEARTBEAT_SECONDS)
        assert venue.heartbeats <= 2 * feed_sender.HEARTBEAT_REPEATS

    play(story)


def test_what_a_dead_leader_wrote_but_never_sent_is_noticed(play):
    async def story(venue, feed):
        book = await feed.book(SYMBOL)
        venue.leading.cancel()
        venue.harness.matching(bid(1, 99))
        await venue.lead()
        await until(lambda: book.bids() == [(99, 1)])

    play(story)


def test_a_book_is_stale_while_nats_is_down_and_right_afterwards(play):
    async def story(venue, feed):
        book = await feed.book(SYMBOL)
        venue.leading.cancel()
        await venue.server.stop()
        await until(lambda: book.stale)
        venue.harness.matching(bid(1, 99))
        await venue.server.start()
        await until(lambda: not book.stale)
        assert book.bids() == [(99, 1)]

    play(story)


def test_a_book_too_deep_for_one_answer_is_read_in_pages_even_if_they_lapse(play, monkeypatch):
    monkeypatch.setattr(queries, "MAX_DEPTH", 2)
    monkeypatch.setattr(live_book, "MAX_PAGE_SIZE", 2)

    async def story(venue, feed):
        await venue.happen(*(bid(price, price) for price in range(1, 6)))
        answer, lapses = venue.harness.call, [grpc.StatusCode.NOT_FOUND]

        def call(request):
            if isinstance(request, ListRestingOrdersRequest) and request.page_token and lapses:
                raise CallFailed(lapses.pop(), "No longer kept.")
            return answer(request)

        venue.harness.call = call
        book = await feed.book(SYMBOL)
        await venue.happen(Removed(SYMBOL, 3))
        await book.caught_up()
        assert ([level.price for level in book.bids()], lapses) == ([5, 4, 2, 1], [])

    play(story)


def test_a_revoked_key_is_raised_to_whoever_waits(play):
    async def story(venue, feed):
        book = await feed.book(SYMBOL)
        venue.failures = [grpc.StatusCode.UNAUTHENTICATED]
        await venue.happen(bid(1, 99), lost=True)
        with pytest.raises(CallFailed, match="UNAUTHENTICATED"):
            await book.changed()

    play(story)


def test_a_blocking_book_gives_the_same_and_refuses_an_unknown_symbol(play):
    async def story(venue, _):
        await venue.happen(bid(1, "99.5"))

        def read(symbol):
            with BlockingBook(venue.server.url, Client(venue), symbol, by_order=True) as book:
                book.caught_up()
                return book.sides(), [order.order_id for order in book.orders()]

        assert await asyncio.to_thread(read, SYMBOL) == (([(99.5, 1)], []), [1])
        with pytest.raises(CallFailed, match="no instrument 'XYZ'"):
            await asyncio.to_thread(read, "XYZ")

    play(story)


def test_a_feed_that_is_not_there_is_reported_at_once_without_its_password():
    port = Ports().any()

    async def connect():
        async with Feed(f"nats://public:secret@127.0.0.1:{port}"):
            pass

    with pytest.raises(KaishoError, match=f"Could not reach the feed at 127.0.0.1:{port}") as failure:
        asyncio.run(connect())
    assert "secret" not in str(failure.value)
