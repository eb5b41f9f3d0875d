"""A core hosted in a real process: its link, its clock and its history."""

import asyncio
import shutil
import subprocess

import grpc
import pytest
import redis

from kaisho.internal.link_pb2 import WindRequest
from kaisho.internal.link_pb2_grpc import LinkServiceStub
from kaisho.internal.log_pb2 import Request, Step
from kaisho.v1 import accounts_pb2
from kaisho_runtime.history import LAST_KEY, Row, Span, Table
from kaisho_runtime.live.history.marker import empty_at
from kaisho_runtime.live.history.packed_rows import pack
from kaisho_runtime.live.history.redis_rows import RedisRows
from kaisho_runtime.live.process.settings import Settings
from kaisho_runtime.live.transport import network
from kaisho_runtime.logged import Logged
from runtime import toy
from runtime.harness import TOKEN

pytestmark = [pytest.mark.live, pytest.mark.compiled]


@pytest.fixture(scope="module")
def harness(shared_harness):
    shared_harness.serve("matching", wait=False)
    shared_harness.serve("risk")
    shared_harness.wait_for("matching")
    return shared_harness


@pytest.mark.parametrize("token", ["", "not the venue's token"])
def test_every_link_call_without_the_token_is_refused(harness, token):
    for call in (
        lambda: harness.submit(toy.deposit("stolen", 1, "thief"), token=token),
        lambda: harness.ask(accounts_pb2.ListBalancesRequest(), token=token),
        lambda: harness.wind(token=token),
    ):
        with pytest.raises(grpc.RpcError) as refused:
            call()
        assert refused.value.code() == grpc.StatusCode.UNAUTHENTICATED
    assert harness.total("thief") == 0


def test_a_request_that_cannot_be_read_fails_alone(harness):
    garbled = Request(id="garbled", type="kaisho.v1.DepositRequest", payload=b"\xff")
    replies = harness.submit(Request(id="novel", type="kaisho.v9.Novel"), garbled, toy.deposit("sound", 1, "sound"))
    assert [reply.error_code for reply in replies] == ["UNIMPLEMENTED", "INVALID_ARGUMENT", ""]


def test_a_follower_asked_after_a_position_has_read_that_far_even_across_a_large_record(harness):
    harness.submit(toy.deposit("large", 1, "large", padding="x" * 2_000_000))
    position = harness.wind().positions["risk"]
    assert harness.wind(name="matching", after={"risk": position}).positions["risk"] >= position


def test_a_timer_on_the_wall_clock_fires_with_nothing_else_going_on(harness):
    assert [reply.id for reply in harness.submit(toy.withdraw("later"))] == ["later"]
    steps = [step for entry in harness.records() for step in entry.record.steps]
    asked = next(step for step in steps if any(each.id == "later" for each in step.requests))
    assert [step.time_ns - asked.time_ns for step in steps if step.tick] == [1_000_000_000]


def test_history_pages_show_a_write_at_once_and_keep_odd_names_apart(harness):
    names = ["a:b", "a%3Ab", "a*", "取引 {x}\n"]
    harness.submit(*(toy.deposit(f"{name}{amount}", amount, name) for name in names for amount in (1, 2, 3)))
    for name in names:
        first, token = harness.moves(name, page_size=2)
        assert (first, harness.moves(name, page_size=2, page_token=token)) == ([1, 2], ([3], ""))
    assert harness.ask(accounts_pb2.ListNoticesRequest(page_token="x")).error_code == "INVALID_ARGUMENT"


def test_history_is_whole_again_after_redis_is_wiped_killed_or_filled_by_another_venue(harness):
    connection = redis.Redis.from_url(harness.redis.url, protocol=2)
    harness.submit(toy.deposit("h1", 1, "kept"))
    assert harness.moves("kept")[0] == [1]
    connection.flushall()
    assert harness.moves("kept")[0] == [1]

    harness.kill("redis")
    assert not harness.submit(toy.deposit("h2", 2, "kept"))[0].error
    harness.children.start("redis")
    assert harness.moves("kept")[0] == [1, 2]

    harness.kill("risk")
    connection.set("kaisho:risk:marker", "2 0123")
    connection.zadd("kaisho:risk:rows:moves:kept", {bytes(8) + accounts_pb2.Notice(reason="99").SerializeToString(): 0})
    harness.serve("risk")
    assert harness.moves("kept")[0] == [1, 2]


def test_row_keys_too_close_for_a_float_stay_in_order_and_a_later_row_wins(harness):
    table = Table("c", accounts_pb2.Notice, rewritten=True)
    first = empty_at(0, floor=0)
    second = first.after_writing(1, b"", 10, full=10)
    third = second.after_writing(2, b"", 10, full=10)

    def packed(reasons):
        rows = [Row(table, (), key, accounts_pb2.Notice(reason=text)) for key, text in reasons]
        return pack([lambda _: rows], Logged("keys", 1, [Step()], {}, []))

    async def work(_):
        rows = RedisRows(harness.redis.url, "keys")
        await rows.reset(first)
        older = [(LAST_KEY, "z"), (LAST_KEY - 1, "old"), (0, "older"), (1, "a"), (1, "b")]
        assert await rows.write(packed(older), first.encoded(), second)
        assert await rows.write(packed([(LAST_KEY - 1, "y"), (0, "")]), second.encoded(), third)
        assert not await rows.write(packed([(5, "stale")]), second.encoded(), third)
        found = await rows.read(third.generations, Span(table, newest_first=True), 10)
        await rows.aclose()
        return [(key, accounts_pb2.Notice.FromString(row).reason) for key, row in found]

    assert len(third.generations) == 2
    assert harness.on_nats(work) == [(LAST_KEY, "z"), (LAST_KEY - 1, "y"), (1, "b"), (0, "")]


def test_a_fault_in_the_core_acknowledges_nothing_of_its_batch_and_the_process_recovers(harness):
    with pytest.raises(grpc.RpcError):
        harness.submit(toy.deposit("beside", 1, "beside"), toy.deposit("fault", "not a number"))
    harness.children.wait_until(lambda: "Recovering risk" in harness.children.output("risk"), "the recovery")
    harness.wait_for("risk", "leader")
    assert harness.total("beside") == 0


@pytest.mark.skipif(shutil.which("openssl") is None, reason="openssl makes the certificate")
def test_with_a_certificate_the_link_speaks_only_tls(harness, tmp_path):
    certificate, key = str(tmp_path / "certificate.pem"), str(tmp_path / "key.pem")
    subject = ["-subj", "/CN=kaisho", "-addext", "subjectAltName=IP:127.0.0.1"]
    command = [
        "openssl",
        "req",
        "-x509",
        "-newkey",
        "rsa:2048",
        "-nodes",
        *subject,
        "-out",
        certificate,
        "-keyout",
        key,
    ]
    subprocess.run(command, check=True, capture_output=True)
    harness.kill("matching")
    harness.serve("matching", wait=False, tls_cert=certificate, tls_key=key)
    settings = Settings({}).replacing({"tls_authority": certificate, "token": TOKEN})

    async def progress():
        async with network.link_channel(harness.addresses["matching"], settings) as channel:
            wind = LinkServiceStub(channel).Wind
            return await wind(WindRequest(), metadata=network.link_metadata(settings), timeout=60, wait_for_ready=True)

    harness.children.wait_until(lambda: "Leading" in harness.children.output("matching"), "matching")
    assert asyncio.run(progress()).progress.log == "matching-0"
    with pytest.raises(grpc.RpcError):
        harness.wind(name="matching")
