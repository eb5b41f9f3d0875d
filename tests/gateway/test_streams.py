"""Execution reports and notices, on a venue of real processes."""

import pytest
from grpc import StatusCode

from gateway.raw_client import batch, code_of, connect, order, replica
from kaisho.v1 import accounts_pb2, transfers_pb2
from kaisho.v1.trading_pb2 import CancelAllOrdersRequest, StreamExecutionReportsRequest

pytestmark = pytest.mark.live


def following(key, request):
    stream = key.begin(request)
    next(stream)
    return stream


def take(stream, count, field="reports"):
    items = []
    while len(items) < count:
        response = next(stream)
        items += getattr(response, field)
        assert not items or response.sequence >= items[-1].sequence
    stream.cancel()
    return items


def test_a_member_hears_of_its_own_accounts_only_and_the_operator_of_all(operator):
    (first, key), (other, _) = operator.new_member(), operator.new_member()
    members, everyones = (following(each, StreamExecutionReportsRequest()) for each in (key, operator))
    ones = following(operator, StreamExecutionReportsRequest(account=other))
    second = f"{first}-2"
    operator.do(accounts_pb2.OpenAccountRequest(account=second, member=first))
    operator.do(accounts_pb2.DepositRequest(account=second, asset="USD", amount="10"))
    for account in (first, other, second):
        operator.do(order(account))
    assert [each.account for each in take(members, 2)] == [first, second]
    assert [each.account for each in take(everyones, 3)] == [first, other, second]
    assert [each.account for each in take(ones, 1)] == [other]


def test_resuming_from_any_report_on_any_replica_gives_exactly_the_rest(operator, second_gateway):
    account, key = operator.new_member()
    live = following(key, StreamExecutionReportsRequest())
    for _ in range(2):
        key.call(batch([order(account) for _ in range(3)]))
    reports = take(live, 6)
    starts = [0, *(each.sequence for each in reports)]
    elsewhere = key.through(second_gateway)
    resumed = [elsewhere.begin(StreamExecutionReportsRequest(after_sequence=start)) for start in starts]
    last = order(account)
    key.do(last)
    for skipped, stream in enumerate(resumed):
        *old, new = take(stream, 7 - skipped)
        assert (old, new.client_order_id) == (reports[skipped:], last.order.client_order_id)


def test_a_reader_with_nothing_to_read_is_told_how_far_the_log_has_got(operator):
    (_, idle), (busy, _) = operator.new_member(), operator.new_member()
    quiet, everyones = (following(each, StreamExecutionReportsRequest()) for each in (idle, operator))
    operator.do(order(busy))
    (report,) = take(everyones, 1)
    mark = next(response for response in quiet if response.reports or response.sequence >= report.sequence)
    quiet.cancel()
    assert not mark.reports


def test_a_sequence_that_the_venue_never_gave_is_out_of_range(operator):
    request = StreamExecutionReportsRequest(after_sequence=2**64 - 1)
    assert code_of(lambda: operator.call(request)) == StatusCode.OUT_OF_RANGE


def test_a_reader_that_stalls_holds_up_nobody_and_misses_nothing(venue, operator):
    account, key = operator.new_member()
    small_window = ("grpc.http2.bdp_probe", 0), ("grpc.http2.lookahead_bytes", 1024)
    with (
        replica(venue, reader_bytes=20_000) as (_, address),
        connect(address) as channel,
        connect(address, *small_window) as slow_channel,
    ):
        stalled = following(key.through(slow_channel), StreamExecutionReportsRequest())
        prompt = following(key.through(channel), StreamExecutionReportsRequest())
        # The longer rounds outgrow the queue on their own, and take more than one response.
        rounds = [50] * 20 + [700] * 2
        for size in rounds:
            key.through(channel).call(batch([order(account) for _ in range(size)]))
            key.through(channel).do(CancelAllOrdersRequest(account=account))
        reports = take(prompt, 2 * sum(rounds))
        assert take(stalled, len(reports)) == reports
    assert len({each.sequence for each in reports}) == len(reports) == 2 * sum(rounds)


def test_a_notice_for_no_account_reaches_every_reader(operator):
    account, key = operator.new_member()
    streams = [
        following(key, accounts_pb2.StreamNoticesRequest()),
        following(key, accounts_pb2.StreamNoticesRequest(account=account)),
        following(operator, accounts_pb2.StreamNoticesRequest()),
    ]
    operator.do(transfers_pb2.SetNetworkFeeRequest(asset="AAA", fee="2"))
    notices = [take(stream, 1, "notices")[0] for stream in streams]
    assert [(each.account, each.kind, each.figures["fee"]) for each in notices] == [("", "network_fee", "2")] * 3
