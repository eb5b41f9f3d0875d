"""C-11: a packed order answers as it did before it was packed, for as long as its id stays taken."""

from dataclasses import fields
from random import Random

import pytest

from kaisho.internal.log_pb2 import ConfigureRequest
from kaisho.v1 import operator_pb2, orders_pb2, trading_pb2
from kaisho_domain import revisions
from kaisho_domain.orders import Fill, Terms
from kaisho_risk.accounts.order import Order
from kaisho_risk.accounts.packed_orders import PackedOrders
from kaisho_runtime import columns
from kaisho_runtime.comparison import first_difference
from kaisho_runtime.machine import Machine
from kaisho_sim.venue import CallFailed
from support.markets import Market

REMEMBERED = 40


def anything(random, kind, **fixed):
    """Every field is drawn, so that one that packing loses shows as soon as it is added."""
    choices = {int: (0, 1, -64, 127, 10**8, 2**62, -(10**26)), bool: (False, True)}
    texts = ("", "a", "ab", "b\0", "注文")
    return kind(**{each.name: random.choice(choices.get(each.type, texts)) for each in fields(kind)} | fixed)


def any_finished_order(random):
    terms = anything(random, Terms, client_order_id="é", side=random.choice((1, -1)))
    fills = [anything(random, Fill) for _ in range(random.randrange(3))]
    basics = {name: getattr(terms, name) for name in ("client_order_id", "symbol", "side")}
    firsts = {"first_price": terms.price, "first_quantity": terms.quantity}
    return anything(random, Order, account="a", special=terms, fills=fills, **basics, **firsts).outcome()


def plain_order(number, client_order_id):
    price, quantity, time_ns = 50_000 * 10**8 + number, 10**8, 1_772_000_000 * 10**9 + number * 10**9
    order = Order("a", client_order_id, "BTC/USD", 1, price, quantity, None, time_ns, price, quantity, 10**9 + number)
    order.status = "cancelled"
    return order


def test_packing_loses_nothing_that_a_client_sees():
    for seed in range(50):
        packed = PackedOrders()
        orders = (plain_order(1, "before"), any_finished_order(Random(seed)), plain_order(2, "after"))
        for each in orders:
            packed.append(each)
        for each in orders:
            found = packed.order(each.client_order_id, True)
            assert (first_difference(each, found), found.reason) == ("", each.reason)


@pytest.mark.parametrize("remembered", [1, 31, 100])
def test_exactly_the_latest_ids_are_found_even_when_they_are_used_again(remembered):
    packed, ids = PackedOrders(), [str(number % (remembered + 3)) for number in range(500)]
    for number, client_order_id in enumerate(ids):
        assert not packed.has(client_order_id)
        packed.append(plain_order(number, client_order_id))
        if packed.count > remembered:
            packed.forget_oldest()
            assert not packed.has(ids[number - remembered])
        oldest = max(0, number + 1 - remembered)
        assert packed.order(ids[oldest], False).order_id == 10**9 + oldest
    assert not packed.has(f"{ids[-2]}\0{ids[-1]}")


def test_a_packed_order_takes_tens_of_bytes():
    packed = PackedOrders()
    for number in range(1000):
        packed.append(plain_order(number, f"order-{number:06}"))
    assert len(columns.encode([packed])) < 60 * 1000


def restart(market):
    before = market.venue.machines["risk"]
    before.flush()
    market.venue.machines["risk"] = machine = Machine(before.service)
    machine.restore(before.snapshot())


def account_of(market):
    return market.venue.machines["risk"].core._state["risk.Register"].by_id["a"]


def answers(market, order):
    named = {"account": "a", "client_order_id": order.client_order_id}
    again = trading_pb2.PlaceOrderRequest(account="a", order=order.terms)
    batch = trading_pb2.TradeRequest()
    batch.instructions.add(place=again)
    batch.instructions.add(cancel=trading_pb2.CancelOrderRequest(**named))
    return [
        market.call(trading_pb2.GetOrderRequest(**named)),
        market.call(again),
        market.call(batch),
        market.place("a", "buy", -7, client_order_id=order.client_order_id),
        market.amend(order, 1),
        market.cancel(order),
    ]


def finish_some(market, count):
    for _ in range(count):
        market.place("a", "buy", quantity="0")


@pytest.mark.parametrize("first_revision", [0, revisions.CURRENT])
def test_every_answer_stays_the_same_until_the_id_is_free_again(first_revision, monkeypatch):
    with monkeypatch.context() as patch:
        patch.setattr(revisions, "CURRENT", first_revision)
        market = Market("basic", limits={"finished_orders": REMEMBERED})
    market.open("a")
    market.open("b")
    orders = [
        market.trade("a", "b"),
        market.place("a", "buy", quantity="0").order,
        market.place("a", "buy", -1, time_in_force=orders_pb2.TIME_IN_FORCE_IOC).order,
        market.cancel(market.amend(market.place("a", "buy", 5, stop="10004").order, 6).order).order,
    ]
    before = [answers(market, order) for order in orders]
    assert [each[3].refusal.rule for each in before] == ["C-11"] * len(orders)
    finish_some(market, REMEMBERED - len(orders))
    if not first_revision:
        assert account_of(market).packed is None
        restart(market)
        rulebook = market.venue.machines["risk"].core.configured.rulebook
        market.venue.configure(ConfigureRequest(rulebook=rulebook, manual_clock=True, shards=1, revision=1))
    assert account_of(market).packed.count >= len(orders)
    assert [answers(market, order) for order in orders] == before
    restart(market)
    assert [answers(market, order) for order in orders] == before
    finish_some(market, 1)
    with pytest.raises(CallFailed, match="no live or recent order"):
        answers(market, orders[0])
    assert answers(market, orders[1]) == before[1]
    assert not market.place("a", "buy", -7, client_order_id=orders[0].client_order_id).refusal.rule


def test_a_packed_orders_trades_can_be_cancelled_and_it_shows_that():
    market = Market("basic", limits={"finished_orders": REMEMBERED})
    for account in "abc":
        market.open(account)
    market.place("b", "sell", quantity="0.5")
    market.place("b", "sell", quantity="0.5")
    named = {"account": "a", "client_order_id": market.place("a", "buy").order.client_order_id}
    finish_some(market, REMEMBERED - 1)
    assert len(market.call(operator_pb2.CancelTradesRequest(**named)).trade_ids) == 2
    corrected = market.call(trading_pb2.GetOrderRequest(**named))
    assert [fill.cancelled for fill in corrected.order.fills] == [True, True]
    for _ in range(REMEMBERED):
        market.place("c", "buy", quantity="0")
    assert not account_of(market).finished and not account_of(market).packed.corrected
    assert market.call(trading_pb2.GetOrderRequest(**named)) == corrected
