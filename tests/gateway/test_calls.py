"""Routing, retries and the clock, on a venue of real processes."""

import pytest
from grpc import StatusCode

from gateway.raw_client import RawClient, batch, code_of, connect, order, paused, replica, wait_until
from kaisho.v1 import accounts_pb2, ledger_pb2, market_data_pb2, trading_pb2, venue_pb2

pytestmark = pytest.mark.live


def deposit(account):
    return accounts_pb2.DepositRequest(account=account, asset="EUR", amount="5")


def test_a_command_sent_again_under_its_id_is_applied_once_on_any_replica(operator, second_gateway):
    account, _ = operator.new_member()
    for each in (operator, operator, operator.through(second_gateway)):
        each.do(deposit(account), kaisho_request_id=account)
    assert operator.balance(account, "EUR").total == "5"


def test_one_id_from_another_key_or_for_another_call_is_another_command(operator):
    account, _ = operator.new_member()
    operator.do(deposit(account), kaisho_request_id=account)
    operator.new_key("operator").do(deposit(account), kaisho_request_id=account)
    operator.do(accounts_pb2.WithdrawRequest(account=account, asset="EUR", amount="1"), kaisho_request_id=account)
    assert operator.balance(account, "EUR").total == "9"


def test_a_batch_sent_again_gets_its_first_results_and_does_nothing(operator):
    account, key = operator.new_member()
    cancel_all = trading_pb2.TradeRequest(batch_id="b", instructions=[{"cancel_all": {"account": account}}])
    key.do(order(account))
    first = key.call(cancel_all)
    key.do(order(account))
    assert (key.call(cancel_all), first.results[0].cancelled) == (first, 1)
    assert key.balance(account).held == "10"


def test_an_advance_sent_again_moves_the_clock_once(operator, second_gateway):
    """C-16"""
    before = operator.do(venue_pb2.AdvanceClockRequest()).time_ns
    for each in (operator, operator.through(second_gateway)):
        assert each.do(venue_pb2.AdvanceClockRequest(by_ns=1000), kaisho_request_id="once").time_ns == before + 1000
    statuses = operator.call(venue_pb2.GetStatusRequest()).services
    assert {(each.serving, each.time_ns) for each in statuses} == {(True, before + 1000)}
    assert operator.call(venue_pb2.AdvanceClockRequest(to_time_ns=before)).refusal.rule == "C-16"


def test_a_query_of_a_service_that_is_behind_waits_to_show_ones_own_order(venue, operator):
    account, key = operator.new_member()
    with paused(venue, "marketdata"):
        key.do(order(account, "sell", price="7777"))
        book = key.begin(market_data_pb2.GetBookRequest(symbol="AAA"))
    assert "7777" in str(book.result())


def test_an_audit_is_answered_by_settlement_after_risk(operator):
    operator.new_member()
    assert operator.call(ledger_pb2.AuditRequest()).balanced


def test_a_services_error_keeps_its_code(operator):
    assert code_of(lambda: operator.call(accounts_pb2.GetPortfolioRequest(account="nobody"))) == StatusCode.NOT_FOUND
    assert (
        code_of(lambda: operator.call(accounts_pb2.ListAccountsRequest(page_size=1001))) == StatusCode.INVALID_ARGUMENT
    )


def test_batches_in_flight_when_risk_dies_are_applied_once_and_in_order(venue, operator):
    account, key = operator.new_member()
    orders = [order(account) for _ in range(60)]
    with key.trading() as (send, results):
        for number, each in enumerate(orders):
            send(batch([each], str(number)))
            if number == 30:
                answered = [next(results)]
                venue.kill("risk")
        venue.start("risk")
        answered += [next(results) for _ in orders[1:]]
    assert [each.batch_id for each in answered] == [str(number) for number in range(60)]
    listed = key.call(trading_pb2.ListOpenOrdersRequest(account=account)).orders
    assert [each.client_order_id for each in listed] == [each.order.client_order_id for each in orders]
    assert key.balance(account).held == "600"


def test_a_silent_service_is_given_up_on_and_the_retry_is_applied_once(venue, operator):
    account, _ = operator.new_member()
    with replica(venue, patience_s=1) as (_, address), connect(address) as channel:
        hasty = operator.through(channel)
        with paused(venue, "risk"):
            calls = [
                hasty.begin(deposit(account), kaisho_request_id=account),
                hasty.begin(accounts_pb2.ListAccountsRequest()),
            ]
            assert [call.code() for call in calls] == [StatusCode.UNAVAILABLE] * 2
            assert "risk service has not answered in 1 s" in calls[0].details()
    operator.do(deposit(account), kaisho_request_id=account)
    assert operator.balance(account, "EUR").total == "5"


def test_a_dead_service_shows_in_the_status_with_its_lag_and_stops_no_trading(venue, operator):
    def down():
        return [each for each in operator.call(venue_pb2.GetStatusRequest()).services if not each.serving]

    account, key = operator.new_member()
    venue.kill("surveillance")
    try:
        key.do(order(account))
        assert [(each.service, each.lag > 0) for each in down()] == [("surveillance", True)]
    finally:
        venue.start("surveillance")
    wait_until(lambda: not down())


def test_a_stopping_gateway_ends_its_streams_with_unavailable_and_exits_cleanly(venue):
    with replica(venue) as (name, address), connect(address) as channel:
        operator = RawClient(channel, venue.keys["operator"])
        reports = operator.begin(trading_pb2.StreamExecutionReportsRequest())
        next(reports)
        with operator.trading() as (send, results):
            send(batch([]))
            next(results)
            process = venue.children.all[name].process
            venue.children.stop([name])
            assert {(each.code(), each.details()) for each in (reports, results)} == {
                (StatusCode.UNAVAILABLE, "This gateway is stopping.")
            }
        assert process.returncode == 0
