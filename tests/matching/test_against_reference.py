"""Seeded random flows through every service, held against the obvious implementation."""

from decimal import Decimal
from random import Random

import pytest

from kaisho.v1 import accounts_pb2, market_data_pb2, orders_pb2, trading_pb2
from kaisho_domain import wire
from support import Story
from support.reference import Order, Reference, auction_price

ACCOUNTS = "abc"


def market(tick=1, lot=1, cash=10**9, shares=10**6, fees=False):
    story = Story("basic", "ABC/USD", fees=fees)
    story.play(f"- list: {{base: ABC, quote: USD, tick: {tick}, lot: {lot}}}")
    for name in ACCOUNTS:
        story.play(f"- account: {{id: {name}, deposit: {{USD: {cash}, ABC: {shares}}}}}")
    return story


def placing(order):
    terms = orders_pb2.NewOrder(
        client_order_id=order.id,
        symbol="ABC/USD",
        side=wire.SIDE[order.side],
        quantity=f"{Decimal(order.quantity):f}",
        price=f"{Decimal(order.price):f}" if order.price else "",
        time_in_force=f"TIME_IN_FORCE_{order.tif.upper()}",
        post_only=order.post_only,
        self_trade_prevention=f"SELF_TRADE_PREVENTION_{order.stp.upper()}",
    )
    return trading_pb2.Instruction(place=trading_pb2.PlaceOrderRequest(account=order.account, order=terms))


def random_step(random, reference):
    """Apply one instruction to the reference, and return it for the venue."""
    draw = random.random()
    if draw < 0.4 and reference.orders:
        order = random.choice(list(reference.orders.values())[-15:])
        named = {"account": order.account, "client_order_id": order.id}
        if draw < 0.12:
            reference.cancel(order.id)
            return trading_pb2.Instruction(cancel=trading_pb2.CancelOrderRequest(**named))
        price, quantity = random.choice(
            [(random.randint(95, 105), 0), (0, random.randint(1, 12)), (100, random.randint(1, 12))]
        )
        reference.amend(order.id, price, quantity)
        changes = {"price": str(price or ""), "quantity": str(quantity or "")}
        return trading_pb2.Instruction(amend=trading_pb2.AmendOrderRequest(**named, **changes))
    side = random.choice((1, -1))
    # A spot market buy waits for its account to be quiet, which would reorder a batch; so those go at a far limit.
    price = random.randint(95, 105) if random.random() < 0.9 else None if side < 0 else 999
    tif = random.choice(("gtc", "gtc", "gtc", "ioc", "fok"))
    order = Order(str(len(reference.orders)), random.choice(ACCOUNTS), side, price, random.randint(1, 12), tif)
    order.post_only = tif == "gtc" and price is not None and random.random() < 0.15
    order.stp = random.choice(("none", "none", "cancel_taker", "cancel_maker"))
    instruction = placing(order)
    reference.place(order)
    return instruction


@pytest.mark.parametrize("seed", range(12))
def test_book_and_fills_equal_the_reference_matchers(seed):
    """C-1, C-5, C-6, C-9, in batches of every size, so that risk is often behind matching."""
    random, reference, venue = Random(seed), Reference(), market().venue
    for _ in range(25):
        steps = [random_step(random, reference) for _ in range(random.choice((1, 3, 20)))]
        venue.call(trading_pb2.TradeRequest(instructions=steps))
        book = venue.call(market_data_pb2.GetBookRequest(symbol="ABC/USD"))
        for side, levels in ((1, book.bids), (-1, book.asks)):
            assert [(int(level.price), int(level.quantity)) for level in levels] == reference.levels(side)
    assert sum(len(order.fills) for order in reference.orders.values()) > 20
    for order in reference.orders.values():
        found = venue.call(trading_pb2.GetOrderRequest(account=order.account, client_order_id=order.id)).order
        assert wire.ORDER_STATUS.name(found.status) == order.status, order
        assert [(int(fill.price), int(fill.quantity)) for fill in found.fills] == order.fills


@pytest.mark.parametrize("seed", range(8))
def test_money_is_conserved_and_holds_return_to_zero_when_every_amount_must_be_rounded(seed):
    """C-2, C-4: ticks and lots finer than a balance, fees, and accounts that run out of money."""
    fees = {"rule": "F-1", "tiers": [{"maker": "-1bp", "taker": "7bp"}]}
    random, story = Random(seed), market("0.00007", "0.00003", cash="0.00002", shares="0.003", fees=fees)
    for number in range(40):
        orders = [
            Order(
                f"{number}.{each}",
                random.choice(ACCOUNTS),
                random.choice((1, -1)),
                random.choice((None, *(Decimal("0.00007") * ticks for ticks in range(97, 104)))),
                Decimal("0.00003") * random.randint(1, 60),
            )
            for each in range(5)
        ]
        story.venue.call(trading_pb2.TradeRequest(instructions=map(placing, orders)))
        assert all(Decimal(balance.total) >= 0 for name in ACCOUNTS for balance in balances(story, name))
    for name in ACCOUNTS:
        story.venue.call(trading_pb2.CancelAllOrdersRequest(account=name))
    held = [balance for name in ACCOUNTS for balance in balances(story, name)]
    assert {balance.held for balance in held} == {"0"}
    assert sum(Decimal(balance.total) for balance in held if balance.asset == "ABC") == Decimal("0.009")
    assert 0 < sum(Decimal(balance.total) for balance in held if balance.asset == "USD") < Decimal("0.00006")
    story.audit()


def balances(story, account):
    return story.venue.call(accounts_pb2.ListBalancesRequest(account=account)).balances


@pytest.mark.parametrize("seed", range(4))
def test_auction_price_and_volume_equal_trying_every_tick(seed):
    """C-13."""
    random, story, last, traded = Random(seed), market(), 0, 0
    for number in range(30):
        story.play("- auction: {}")
        drawn = [
            (side, None if side < 0 and random.random() < 0.2 else random.randrange(90, 111, 2), random.randint(1, 4))
            for side in random.choices((1, -1), k=random.randint(1, 7))
        ]
        orders = [
            Order(f"{number}.{place}", "a" if side > 0 else "b", side, *rest)
            for place, (side, *rest) in enumerate(drawn)
        ]
        story.venue.call(trading_pb2.TradeRequest(instructions=map(placing, orders)))
        story.play("- resume: {}")
        fills = [
            fill
            for order in orders
            if order.side > 0
            for fill in story.venue.call(trading_pb2.GetOrderRequest(account="a", client_order_id=order.id)).order.fills
        ]
        expected = auction_price(drawn, last)
        assert ({int(fill.price) for fill in fills}, sum(int(fill.quantity) for fill in fills)) == (
            ({expected[0]}, expected[1]) if expected else (set(), 0)
        ), (drawn, last)
        last, traded = expected[0] if expected else last, traded + bool(expected)
        for name in "ab":
            story.venue.call(trading_pb2.CancelAllOrdersRequest(account=name))
    assert traded > 10


def test_a_chain_of_a_thousand_stops_fires_to_the_end():
    """C-7: each stop's trade sets off the next."""
    story = market()
    bids = [placing(Order(f"bid{price}", "a", 1, price, 1)) for price in range(1000, 2001)]
    stops = [placing(Order(f"stop{price}", "b", -1, None, 1)) for price in range(1001, 2001)]
    for stop in stops:
        stop.place.order.stop = stop.place.order.client_order_id.removeprefix("stop")
    story.venue.call(trading_pb2.TradeRequest(instructions=bids + stops))
    story.play("""
    - order: {id: first, account: c, side: sell, qty: 1}
    - book: {}
      expect: {bids: [], last: 1000}
    - portfolio: b
      expect: {balances: {ABC: 999000, USD: 1001499500}}
    """)
    story.audit()
