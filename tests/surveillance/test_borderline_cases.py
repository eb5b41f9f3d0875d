"""What a detector must see through, and what it must not make too much of (MT-25)."""

import pytest

from kaisho.v1 import surveillance_pb2 as pb
from kaisho.v1.types_pb2 import SIDE_BUY
from surveillance.exchange import SYMBOL, Exchange
from surveillance.test_detectors import FIXING, STUFFING, reprice, with_book


def test_bait_that_is_nibbled_after_the_trade_and_lingers_is_still_layering():
    exchange = with_book()
    bait = [exchange.place("s", -quantity, price) for quantity, price in ((20, 10005), (150, 10006), (150, 10007))]
    exchange.take("s", 10, 10000)
    exchange.place("lifter", 30, 10006)
    exchange.wait("25s")
    exchange.cancel(*bait[1:])
    assert exchange.kinds() == ["layering"]


@pytest.mark.parametrize(("pause", "quantity"), [("10s", 10), ("1s", 2)])
def test_a_late_or_slight_trade_against_a_large_order_is_spoofing_only_the_second_time(pause, quantity):
    exchange = with_book()
    for kinds in ([], ["spoofing"]):
        bait = exchange.place("s", -300, 10005)
        exchange.wait(pause)
        exchange.take("s", quantity, 10000)
        exchange.cancel(bait)
        assert exchange.kinds() == kinds


def test_a_late_trade_in_place_of_an_order_that_came_with_the_bait_is_spoofing_at_once():
    exchange = with_book()
    bait, genuine = exchange.place("s", -300, 10005), exchange.place("s", 10, 9995)
    exchange.wait("10s")
    exchange.cancel(genuine)
    exchange.take("s", 10, 10000)
    exchange.cancel(bait)
    assert exchange.kinds() == ["spoofing"]


def test_a_two_way_quote_whose_second_half_crosses_as_it_arrives_is_not_spoofing():
    exchange = with_book()
    offer = exchange.place("s", -300, 10005)
    exchange.take("s", 10, 10000)
    exchange.place("s", 300, 9995)
    exchange.cancel(offer)
    assert exchange.kinds() == []


def test_a_run_is_ignition_though_the_price_falls_back_before_it_is_unwound():
    exchange = Exchange()
    for price in (10000, 10020, 10030, 10040, 10010):
        exchange.take("i", 10, price)
    exchange.take("i", -40, 9990)
    assert exchange.kinds() == ["momentum_ignition"]


@pytest.mark.parametrize(("member", "kind"), [("broker", "front_running"), ("rival", "momentum_ignition")])
def test_a_run_ahead_of_the_firms_own_client_is_front_running_and_not_also_ignition(member, kind):
    exchange = Exchange()
    exchange.open("own", member="broker")
    exchange.open("client", member=member, owner="fund")
    for _ in range(20):
        exchange.take("other", 1, 10000, maker="dealer")
    for price in (10000, 10020, 10030, 10040):
        exchange.take("own", 10, price, maker="dealer")
    exchange.take("client", 100, 10060, maker="dealer")
    exchange.take("own", -40, 10060, maker="dealer")
    assert exchange.kinds() == [kind]


@pytest.mark.parametrize(
    ("habit", "wait", "prices", "marked"),
    [
        (0, "1770s", (10010, 10020, 10030), True),
        (0, "1770s", (10010, 10010, 10010), True),
        (0, "1770s", (10060,), True),
        (0, "1770s", (10030,), False),
        (0, "27m", (10010, 10020, 10030), False),
        (30, "1770s", (10010, 10020, 10030), False),
    ],
)
def test_a_modest_push_is_marking_only_if_repeated_late_and_out_of_character(habit, wait, prices, marked):
    exchange = Exchange(**FIXING)
    exchange.take("m" if habit else "other", habit or 1, 10000)
    exchange.wait(wait)
    for price in prices:
        exchange.take("other", -1, 10000)
        exchange.take("m", 10, price)
    exchange.wait("20m")
    exchange.place("other", 1, 5000)
    assert exchange.kinds() == ["marking"] * marked


def test_a_ratio_broken_in_a_burst_is_listed_at_once_and_raises_its_own_alert_only_if_the_orders_go_on():
    exchange = Exchange(surveillance=STUFFING | {"order_to_trade_ratio": {"max_by_count": 20, "min_orders": 60}})
    order = exchange.place("s", 1, 80)
    reprice(exchange, order, 40, "10ms")
    assert exchange.kinds() == ["quote_stuffing"]
    assert exchange.call(pb.ListOrderRatiosRequest()).ratios[0].exceeded
    exchange.wait("11m")
    reprice(exchange, order, 8, "1s")
    assert exchange.kinds() == ["quote_stuffing", "order_to_trade_ratio"]


@pytest.mark.parametrize(("urgent", "parties"), [(True, [["i"]]), (False, [])])
def test_a_modest_position_before_news_counts_if_built_in_haste_whatever_follows_in_the_same_minute(urgent, parties):
    exchange = Exchange()
    for turn in range(30):
        exchange.take("small", 1 if turn % 2 else -1, 100, maker="dealer")
    for _ in range(4):
        exchange.take(*(("i", 5, 100, "dealer") if urgent else ("dealer", -5, 100, "i")))
    published_ns = exchange.wait("5s")
    exchange.wait("5s")
    exchange.take("i", 1, 120, maker="dealer")
    exchange.call(
        pb.RecordAnnouncementRequest(
            symbol=SYMBOL, headline="Takeover", published_time_ns=published_ns, gaining_side=SIDE_BUY
        )
    )
    assert [alert.parties for alert in exchange.alerts(kind="insider_dealing")] == parties


def test_bait_that_was_mostly_filled_does_not_hide_the_next():
    exchange = with_book()
    for lifted, kinds in ((200, []), (0, ["spoofing"])):
        bait = [exchange.place("s", -150, 10005), exchange.place("s", -150, 10006)]
        exchange.take("s", 10, 10000)
        if lifted:
            exchange.place("lifter", lifted, 10006)
        exchange.cancel(*bait[1 if lifted else 0 :])
        assert exchange.kinds() == kinds
