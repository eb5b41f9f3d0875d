"""Sizes, rates and overload."""

import asyncio

import pytest
from grpc import StatusCode

from gateway.raw_client import batch, code_of, connect, order, paused, replica, wait_until
from kaisho.v1 import accounts_pb2, trading_pb2
from kaisho_gateway.errors import CallError
from kaisho_gateway.rate_limiter import RateLimiter


@pytest.fixture(scope="module")
def narrow(venue):
    limits = {"backlog": 6, "calls_in_flight": 4, "streams_per_key": 2, "batch_instructions": 3}
    with replica(venue, instructions_in_flight=3, **limits) as (_, address), connect(address) as channel:
        yield channel


def cancel(placed):
    return trading_pb2.CancelOrderRequest(account=placed.account, client_order_id=placed.order.client_order_id)


def first_refused(calls):
    return wait_until(lambda: [call for call in calls if call.done()])[0]


def test_a_seconds_calls_pass_and_the_next_is_told_when_to_return():
    now = [0.0]
    limiter = RateLimiter("calls", 10, 100, lambda: now[0])
    for passed_s, allowed in ((0, 10), (0.25, 2), (3600, 10)):
        now[0] += passed_s
        for _ in range(allowed):
            limiter.take_one()
        with pytest.raises(CallError, match="10 calls a second") as refused:
            limiter.take_one()
    assert (refused.value.code, refused.value.retry_ms) == (StatusCode.RESOURCE_EXHAUSTED, 100)


def test_batches_beyond_the_rate_wait_for_just_what_they_lack(monkeypatch):
    now = [0.0]

    async def sleep(seconds):
        now[0] += seconds

    async def send():
        limiter, times = RateLimiter("instructions", 100, 10_000, lambda: now[0]), []
        for count in (100, 50, 300, 100):
            await limiter.take(count)
            times.append(now[0])
        return times

    monkeypatch.setattr(asyncio, "sleep", sleep)
    assert asyncio.run(send()) == [0, 0.5, 1.5, 4.5]


@pytest.mark.live
def test_what_is_too_large_is_refused_with_its_limit(operator):
    account, key = operator.new_member()
    calls = [
        key.begin(order(account, symbol="A" * (512 << 10))),
        key.begin(batch([order(account)] * 1001)),
        key.begin(batch([order(account)], "b" * 65)),
        key.begin(order(account), kaisho_request_id="r" * 65),
    ]
    assert [call.code() for call in calls] == [StatusCode.RESOURCE_EXHAUSTED] + [StatusCode.INVALID_ARGUMENT] * 3
    assert all(limit in call.details() for limit, call in zip(("524288", "1,000", "64", "64"), calls, strict=True))
    assert key.balance(account).held == "0"


@pytest.mark.live
@pytest.mark.parametrize("number", ["NaN", "1e999999", "9" * 5000])
def test_a_number_that_is_none_is_refused(operator, number):
    """C-3"""
    account, key = operator.new_member()
    assert key.call(order(account, price=number)).refusal.rule == "C-3"


@pytest.mark.live
def test_a_key_with_its_streams_open_gets_another_only_when_one_closes(operator, narrow):
    key, request = operator.new_key("read").through(narrow), trading_pb2.StreamExecutionReportsRequest()
    streams = [key.begin(request), key.begin(request)]
    for stream in streams:
        next(stream)
    assert code_of(lambda: key.call(request)) == StatusCode.RESOURCE_EXHAUSTED
    streams[0].cancel()
    wait_until(lambda: code_of(lambda: key.call(request)) == StatusCode.OK)


@pytest.mark.live
def test_a_flood_is_refused_while_its_cancels_and_other_keys_pass(venue, operator, narrow):
    (flooder, flooding), (other, calm) = operator.new_member(), operator.new_member()
    flooding, calm, resting = flooding.through(narrow), calm.through(narrow), order(flooder)
    flooding.do(resting)
    calm.do(order(other))
    with paused(venue, "risk"):
        flood = [flooding.begin(order(flooder)) for _ in range(5)]
        refused = first_refused(flood)
        passing = [flooding.begin(cancel(resting)), calm.begin(order(other))]
        # One channel's calls start in order, so by this answer the two above have been let in or turned away.
        assert flooding.begin(order(flooder)).code() == StatusCode.RESOURCE_EXHAUSTED
    assert "4 calls unanswered" in refused.details()
    assert "grpc-retry-pushback-ms" in dict(refused.trailing_metadata())
    assert [call.code() for call in passing] == [StatusCode.OK] * 2
    assert [call.code() for call in flood].count(StatusCode.OK) == 4


@pytest.mark.live
def test_in_overload_orders_are_refused_or_held_and_cancels_go_ahead_of_them(venue, operator, narrow):
    account, _ = operator.new_member()
    keys = [operator.new_key("trade", "read").through(narrow) for _ in range(3)]
    resting, held = order(account), order(account)
    for key in keys:
        key.call(accounts_pb2.ListAccountsRequest())
    keys[0].do(resting)
    with paused(venue, "risk"):
        flood = [keys[number % 2].begin(order(account)) for number in range(7)]
        refused = first_refused(flood)
        batched = keys[2].begin(batch([held]))
        batched.initial_metadata()
        cancels = [
            keys[0].begin(cancel(resting)),
            keys[1].begin(trading_pb2.TradeRequest(instructions=[{"cancel": cancel(held)}])),
        ]
        cancels[1].initial_metadata()
        for _ in range(3):
            assert keys[2].begin(order(account)).code() == StatusCode.RESOURCE_EXHAUSTED
    assert "6 instructions waiting" in refused.details()
    assert not cancels[0].result().HasField("refusal")
    # The cancel was sent later, and reached risk before there was any such order.
    assert next(cancels[1]).results[0].HasField("refusal")
    assert not next(batched).results[0].HasField("refusal")
