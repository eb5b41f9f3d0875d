"""What a detector must see through, and what it must not make too much of (MT-25)."""

import pytest

from kaisho.v1 import surveillance_pb2 as pb
from kaisho.v1.types_pb2 import SIDE_BUY
from surveillance.floor import SYMBOL, Floor
from surveillance.test_detectors import FIXING, STUFFING, reprice, with_book


def test_bait_that_is_nibbled_after_the_trade_and_lingers_is_still_layering():
    floor = with_book()
    bait = [floor.place("s", -quantity, price) for quantity, price in ((20, 10005), (150, 10006), (150, 10007))]
    floor.take("s", 10, 10000)
    floor.place("lifter", 30, 10006)
    floor.wait("25s")
    floor.cancel(*bait[1:])
    assert floor.kinds() == ["layering"]


@pytest.mark.parametrize(("pause", "quantity"), [("10s", 10), ("1s", 2)])
def test_a_late_or_slight_trade_against_a_large_order_is_spoofing_only_the_second_time(pause, quantity):
    floor = with_book()
    for kinds in ([], ["spoofing"]):
        bait = floor.place("s", -300, 10005)
        floor.wait(pause)
        floor.take("s", quantity, 10000)
        floor.cancel(bait)
        assert floor.kinds() == kinds


def test_a_late_trade_in_place_of_an_order_that_came_with_the_bait_is_spoofing_at_once():
    floor = with_book()
    bait, genuine = floor.place("s", -300, 10005), floor.place("s", 10, 9995)
    floor.wait("10s")
    floor.cancel(genuine)
    floor.take("s", 10, 10000)
    floor.cancel(bait)
    assert floor.kinds() == ["spoofing"]


def test_a_two_way_quote_whose_second_half_crosses_as_it_arrives_is_not_spoofing():
    floor = with_book()
    offer = floor.place("s", -300, 10005)
    floor.take("s", 10, 10000)
    floor.place("s", 300, 9995)
    floor.cancel(offer)
    assert floor.kinds() == []


def test_a_run_is_ignition_though_the_price_falls_back_before_it_is_unwound():
    floor = Floor()
    for price in (10000, 10020, 10030, 10040, 10010):
        floor.take("i", 10, price)
    floor.take("i", -40, 9990)
    assert floor.kinds() == ["momentum_ignition"]


@pytest.mark.parametrize(("member", "kind"), [("broker", "front_running"), ("rival", "momentum_ignition")])
def test_a_run_ahead_of_the_firms_own_client_is_front_running_and_not_also_ignition(member, kind):
    floor = Floor()
    floor.open("own", member="broker")
    floor.open("client", member=member, owner="fund")
    for _ in range(20):
        floor.take("other", 1, 10000, maker="dealer")
    for price in (10000, 10020, 10030, 10040):
        floor.take("own", 10, price, maker="dealer")
    floor.take("client", 100, 10060, maker="dealer")
    floor.take("own", -40, 10060, maker="dealer")
    assert floor.kinds() == [kind]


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
    floor = Floor(**FIXING)
    floor.take("m" if habit else "other", habit or 1, 10000)
    floor.wait(wait)
    for price in prices:
        floor.take("other", -1, 10000)
        floor.take("m", 10, price)
    floor.wait("20m")
    floor.place("other", 1, 5000)
    assert floor.kinds() == ["marking"] * marked


def test_a_ratio_broken_in_a_burst_is_listed_at_once_and_raises_its_own_alert_only_if_the_orders_go_on():
    floor = Floor(surveillance=STUFFING | {"order_to_trade_ratio": {"max_by_count": 20, "min_orders": 60}})
    order = floor.place("s", 1, 80)
    reprice(floor, order, 40, "10ms")
    assert floor.kinds() == ["quote_stuffing"]
    assert floor.call(pb.ListOrderRatiosRequest()).ratios[0].exceeded
    floor.wait("11m")
    reprice(floor, order, 8, "1s")
    assert floor.kinds() == ["quote_stuffing", "order_to_trade_ratio"]


@pytest.mark.parametrize(("urgent", "parties"), [(True, [["i"]]), (False, [])])
def test_a_modest_position_before_news_counts_if_built_in_haste_whatever_follows_in_the_same_minute(urgent, parties):
    floor = Floor()
    for turn in range(30):
        floor.take("small", 1 if turn % 2 else -1, 100, maker="dealer")
    for _ in range(4):
        floor.take(*(("i", 5, 100, "dealer") if urgent else ("dealer", -5, 100, "i")))
    published_ns = floor.wait("5s")
    floor.wait("5s")
    floor.take("i", 1, 120, maker="dealer")
    floor.call(
        pb.RecordAnnouncementRequest(
            symbol=SYMBOL, headline="Takeover", published_time_ns=published_ns, gaining_side=SIDE_BUY
        )
    )
    assert [alert.parties for alert in floor.alerts(kind="insider_dealing")] == parties


def test_bait_that_was_mostly_filled_does_not_hide_the_next():
    floor = with_book()
    for lifted, kinds in ((200, []), (0, ["spoofing"])):
        bait = [floor.place("s", -150, 10005), floor.place("s", -150, 10006)]
        floor.take("s", 10, 10000)
        if lifted:
            floor.place("lifter", lifted, 10006)
        floor.cancel(*bait[1 if lifted else 0 :])
        assert floor.kinds() == kinds
