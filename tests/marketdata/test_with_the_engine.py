"""The feed against the real matching and risk, rather than a script of their events."""

import random
from decimal import Decimal

import pytest

from kaisho import subjects
from kaisho.local_book import LocalBook
from kaisho.v1 import accounts_pb2, operator_pb2, trading_pb2
from kaisho.v1.feed_pb2 import OrderChanges
from kaisho.v1.market_data_pb2 import ListDailyReportsRequest
from kaisho.v1.orders_pb2 import ORDER_STATUS_OPEN, NewOrder
from kaisho_domain import times
from kaisho_marketdata.publisher import Published
from kaisho_rulebook.loading import load
from kaisho_sim.assembly import all_services
from kaisho_sim.venue import SimulatedVenue

SYMBOL = "A.B"
ACCOUNTS = ("one", "other")


def something(chance, number):
    account, act, earlier = chance.choice(ACCOUNTS), chance.random(), str(chance.randint(max(0, number - 15), number))
    price, quantity = str(chance.randint(96, 104)), str(chance.randint(1, 9))
    if act < 0.5:
        order = NewOrder(
            client_order_id=str(number),
            symbol=SYMBOL,
            side=chance.choice([1, 2]),
            quantity=quantity,
            price=chance.choice([price] * 6 + [""]),
            stop=chance.choice([""] * 9 + ["100"]),
            self_trade_prevention=chance.randrange(4),
        )
        return trading_pb2.PlaceOrderRequest(account=account, order=order)
    if act < 0.85:
        price = chance.choice([price, ""])
        return trading_pb2.AmendOrderRequest(account=account, client_order_id=earlier, price=price, quantity=quantity)
    if act < 0.89:
        return trading_pb2.CancelOrderRequest(account=account, client_order_id=earlier)
    if act < 0.93:
        return operator_pb2.CancelTradesRequest(symbol=SYMBOL, trade_id=chance.randint(1, 1 + number // 8))
    return operator_pb2.OpenAuctionRequest() if act < 0.95 else operator_pb2.ResumeRequest()


@pytest.mark.parametrize("seed", range(3))
def test_a_subscriber_holds_exactly_the_orders_that_risk_has_open(seed):
    """C-6, C-7, C-9, C-13, C-15: and the day's volume is that of the fills not cancelled."""
    chance, book = random.Random(seed), LocalBook(by_order=True)
    venue = SimulatedVenue(all_services(), load("basic"), times.parse_instant("2026-03-02T10:00:00Z"))

    def subscriber(logged):
        for each in logged.events((Published,)):
            if each.subject == subjects.subject("orders", SYMBOL):
                assert book.apply(OrderChanges.FromString(each.payload))

    venue.observers.append(subscriber)
    venue.call(operator_pb2.AddInstrumentRequest(symbol=SYMBOL, base="A", quote="USD", tick="1", lot="1"))
    for account in ACCOUNTS:
        venue.call(accounts_pb2.OpenAccountRequest(account=account))
        for asset in ("A", "USD"):
            venue.call(accounts_pb2.DepositRequest(account=account, asset=asset, amount="1000000"))
    for number in range(300):
        venue.call(something(chance, number))
        assert {order.order_id: (order.price or 0, order.quantity) for order in book.orders()} == {
            order.order_id: (Decimal(order.price or 0), Decimal(order.quantity) - Decimal(order.filled))
            for account in ACCOUNTS
            for order in venue.call(trading_pb2.ListOpenOrdersRequest(account=account, page_size=1000)).orders
            if order.status == ORDER_STATUS_OPEN
        }
    fills = [
        report.fill
        for account in ACCOUNTS
        for report in venue.call(trading_pb2.ListFillsRequest(account=account, page_size=1000)).fills
    ]
    cancelled = {fill.trade_id for fill in fills if fill.cancelled}
    uncancelled = {fill.trade_id: Decimal(fill.quantity) for fill in fills if fill.trade_id not in cancelled}
    [report] = venue.call(ListDailyReportsRequest()).reports
    assert cancelled
    assert (report.trades, Decimal(report.volume)) == (len(uncancelled), sum(uncancelled.values()))
