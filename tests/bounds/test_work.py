"""An order, a trade and a price cost no more on a venue with many accounts and orders than on one with few."""

import sys
from collections import Counter

import pytest

from kaisho.v1 import members_pb2, operator_pb2, orders_pb2
from kaisho_domain import stored
from support.markets import MARKETS, Market

pytestmark = pytest.mark.skipif(stored.COMPILED, reason="Compiled code has no lines to count")

FEW, MANY = 4, 64


@pytest.fixture(autouse=True)
def few_executions(monkeypatch):
    """Surveillance looks at a party's latest trades, of which the test's own would otherwise make more and more."""
    monkeypatch.setattr("kaisho_surveillance.order_tracker.MAX_EXECUTIONS", 2)


def lines_run(action):
    """By file of the services."""
    counts = Counter()

    def trace(frame, event, _):
        if "/services/" not in frame.f_code.co_filename:
            return None
        counts[frame.f_code.co_filename.rpartition("/services/")[2]] += event == "line"
        return trace

    before = sys.gettrace()
    sys.settrace(trace)
    try:
        action()
    finally:
        sys.settrace(before)
    return counts


def assert_flat(grow, action):
    """A scan would run at least a line for each thing added. The action is rehearsed, to leave out work done once."""
    counts = []
    for numbers in (range(FEW), range(FEW, MANY)):
        for number in numbers:
            grow(number)
        action()
        counts.append(lines_run(action))
    scans = {file: more for file, more in (counts[1] - counts[0]).items() if more >= MANY - FEW}
    assert not scans, str(scans)


@pytest.mark.parametrize("preset", MARKETS)
def test_trading_does_not_look_at_other_accounts_or_their_orders(preset):
    market = Market(preset)
    market.deepen()
    market.open("a", "big")
    market.open("b")

    def grow(number):
        for account, member in ((f"sibling{number}", "big"), (f"stranger{number}", "")):
            market.open(account, member)
        market.trade(f"sibling{number}", f"stranger{number}")
        market.place(f"sibling{number}", "buy", -10 - number)
        market.place(f"sibling{number}", "sell", 10 + number)

    def action():
        market.cancel(market.amend(market.place("a", "buy", -1).order, -2).order)
        market.trade("a", "b", 1)
        market.trade("b", "a")
        market.feed(market.price + market.step)
        market.feed(market.price)

    assert_flat(grow, action)


@pytest.mark.parametrize("preset", sorted(set(MARKETS) - {"bitflyer-cfd"}))
def test_trading_does_not_look_at_the_accounts_own_orders(preset):
    """Under BF-8 a change of position can change the class of every one of the account's orders, so it must look."""
    market = Market(preset)
    market.deepen()
    market.open("a")
    market.open("b")

    def grow(number):
        market.place("a", "buy", -10 - number)
        market.place("a", "sell", 10 + number)

    def action():
        market.cancel(market.amend(market.place("a", "buy", -1).order, -2).order)
        market.trade("a", "b", 1)
        market.trade("b", "a")
        market.feed(market.price + market.step)
        market.feed(market.price)

    assert_flat(grow, action)


def test_a_market_buy_in_a_first_auction_does_not_look_at_every_order():
    market = Market("basic")
    market.call(operator_pb2.AddInstrumentRequest(symbol="NEW/USD", base="NEW", tick="1", lot="1"))
    market.story.play("[auction: {symbol: NEW/USD}]")
    market.open("a")
    highest = market.place("a", "buy", 5, symbol="NEW/USD").order

    def held_for_a_market_buy():
        account = market.venue.machines["risk"].core._state["risk.Register"].by_id["a"]
        before, order = account.held["USD"], market.place("a", "buy", None, symbol="NEW/USD").order
        assert order.status == orders_pb2.ORDER_STATUS_OPEN
        held = account.held["USD"] - before
        market.cancel(order)
        return held // 10**9 - market.price

    assert_flat(lambda number: market.place("a", "buy", -number), held_for_a_market_buy)
    assert held_for_a_market_buy() == 5
    market.amend(highest, 7)
    assert held_for_a_market_buy() == 7
    higher = market.place("a", "buy", 9, symbol="NEW/USD").order
    assert held_for_a_market_buy() == 9
    market.cancel(higher)
    market.amend(highest, 3)
    assert held_for_a_market_buy() == 3


def test_a_waiting_resignation_does_not_look_at_all_the_members_accounts():
    market = Market("cf-mtf")
    market.open("a")
    resting = []

    def grow(number):
        market.open(f"leaving{number}", "leaving")
        market.call(members_pb2.RefuseResignationRequest(member="leaving"))
        resting.append(market.place(f"leaving{number}", "buy", -10).order)
        if number:
            market.cancel(resting[-2])
        assert market.call(members_pb2.ResignRequest(member="leaving")).outstanding

    assert_flat(grow, lambda: market.cancel(market.place("a", "buy", -1).order))
