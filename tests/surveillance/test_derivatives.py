"""Marking the prices that funding and final settlement use (MT-10, MT-11, MT-25)."""

import pytest

from kaisho.v1.prices_pb2 import SubmitPricesRequest
from kaisho_domain.times import HOUR
from surveillance.exchange import START_NS, SYMBOL, Exchange

RULES = {
    "products": {"spot": False, "contract": {"kind": "linear"}},
    "flat_margin": {"rule": "M", "leverage": 2, "max_leverage": 2},
    "final_prices": {"mean": {"rule": "F", "window": "30m"}},
}
FUNDING = {"rule": "F", "products": ["contract"], "every": "1h", "premium": "mark", "sample": "1m", "paid": "at_once"}


def traded_once(**details):
    exchange = Exchange(**RULES, **details)
    exchange.call(SubmitPricesRequest(prices=[{"asset": "ABC", "value": "10000"}]))
    exchange.take("other", 1, 10000)
    return exchange


@pytest.mark.parametrize(("second", "kinds"), [(58, ["marking"]), (28, [])])
def test_a_high_bid_shown_only_across_three_samples_is_marking(second, kinds):
    exchange = traded_once(funding=FUNDING)
    exchange.wait(f"{second}s")
    for _ in range(3):
        assert exchange.kinds() == []
        bid = exchange.place("m", 5, 10020)
        exchange.wait("4s")
        exchange.cancel(bid)
        exchange.wait("56s")
    assert exchange.kinds() == kinds


@pytest.mark.parametrize(("all_the_time", "kinds"), [(False, ["marking"]), (True, [])])
def test_trades_before_three_samples_are_marking_unless_the_party_trades_between_them_too(all_the_time, kinds):
    exchange = traded_once(funding=FUNDING)
    exchange.wait("58s")
    for minute in range(3):
        price = 10020 + 20 * minute
        exchange.take("m", 5, price)
        for _ in range(2):
            exchange.wait("20s")
            exchange.take("m" if all_the_time else "other", 5, price)
        exchange.wait("20s")
    assert exchange.kinds() == kinds


@pytest.mark.parametrize(("wait", "kinds"), [("35m", ["marking"]), ("25m", [])])
def test_a_push_in_the_rulebooks_settlement_window_is_marking(wait, kinds):
    exchange = traded_once(expiry_time_ns=START_NS + HOUR)
    exchange.wait(wait)
    for price in (10020, 10040, 10060):
        exchange.take("m", 10, price)
    exchange.wait("1h")
    assert [alert.kind for alert in exchange.alerts(symbol=SYMBOL)] == kinds
