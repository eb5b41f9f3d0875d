"""Each abuse of MT-25 raises its alert, and its nearest honest neighbour does not."""

import pytest

from kaisho.v1 import surveillance_pb2 as pb
from kaisho.v1.orders_pb2 import CAPACITY_AGENCY, TIME_IN_FORCE_IOC
from kaisho.v1.types_pb2 import SIDE_BUY, SIDE_SELL, SIDE_UNSPECIFIED
from kaisho_domain.times import DAY, MINUTE
from surveillance.exchange import START_NS, SYMBOL, Exchange


def with_book(**changes):
    exchange = Exchange(**changes)
    for level in range(3):
        exchange.place("bidder", 10, 9990 - level)
        exchange.place("offerer", -10, 10010 + level)
    return exchange


def test_a_trade_between_one_owners_accounts_raises_an_alert_with_both_sides():
    exchange = Exchange()
    exchange.open("x", owner="acme")
    exchange.open("y", owner="acme")
    exchange.take("stranger", 5, 100)
    order = exchange.take("y", 5, 100, maker="x")
    (alert,) = exchange.alerts()
    assert (alert.kind, alert.rule, alert.parties, alert.members) == ("wash_trade", "C-18", ["acme"], ["x", "y"])
    assert alert.summary == (
        "acme was on both sides of a trade of 5 ABC/USD at 100, buying in account y and selling in account x."
    )
    assert [(each.account, each.side, each.trade_id) for each in alert.evidence] == [
        ("y", SIDE_BUY, 2),
        ("x", SIDE_SELL, 2),
    ]
    assert alert.evidence[0].order_id == order.order_id


@pytest.mark.parametrize(
    ("owner", "seller", "buyer", "kinds"),
    [
        ("", {"client": "a"}, {"client": "b"}, []),
        ("", {"capacity": CAPACITY_AGENCY}, {"capacity": CAPACITY_AGENCY}, []),
        ("", {"client": "a"}, {"client": "a"}, ["wash_trade"]),
        ("acme", {"capacity": CAPACITY_AGENCY}, {"capacity": CAPACITY_AGENCY}, ["wash_trade"]),
        ("", {}, {"capacity": CAPACITY_AGENCY}, ["wash_trade"]),
    ],
)
def test_a_brokers_cross_is_a_wash_unless_it_is_of_two_clients(owner, seller, buyer, kinds):
    exchange = Exchange()
    exchange.open("broker", owner=owner)
    exchange.place("broker", -5, 100, **seller)
    exchange.place("broker", 5, 100, **buyer)
    assert exchange.kinds() == kinds, "C-18"


@pytest.mark.parametrize(("outside", "rings"), [(0, [["a", "b", "c"]]), (500, [])])
def test_a_ring_is_found_once_unless_one_of_it_trades_mostly_elsewhere(outside, rings):
    exchange = Exchange()
    if outside:
        exchange.take("b", outside, 100)
    for seller, buyer in ("ab", "bc", "ca") * 4:
        exchange.take(buyer, 50, 100, maker=seller)
    assert [alert.parties for alert in exchange.alerts()] == rings


@pytest.mark.parametrize(("prices", "kind"), [([10005], "spoofing"), ([10005, 10006, 10007], "layering")])
def test_orders_withdrawn_after_a_trade_on_the_other_side_raise_an_alert(prices, kind):
    exchange = with_book()
    bait = [exchange.place("s", -300 // len(prices), price) for price in prices]
    exchange.take("s", 10, 10000)
    exchange.wait("2s")
    exchange.cancel(*bait)
    (alert,) = exchange.alerts()
    assert alert.kind == kind
    assert "showed 300 ABC/USD to sell" in alert.summary and "bought 10" in alert.summary
    assert [each.action for each in alert.evidence] == ["placed"] * len(bait) + ["traded"] + ["cancelled"] * len(bait)


def test_moving_the_bait_far_away_withdraws_it():
    exchange = with_book()
    bait = exchange.place("s", -300, 10005)
    exchange.take("s", 10, 10000)
    exchange.amend(bait, price=11000)
    assert exchange.kinds() == ["spoofing"]


@pytest.mark.parametrize("excuse", ["two_sided", "small", "old", "stays", "filled", "switched_off"])
def test_an_order_with_an_honest_explanation_is_not_spoofing(excuse):
    exchange = with_book(surveillance={"spoofing": {"enabled": excuse != "switched_off"}})
    order = exchange.place("s", -40 if excuse == "small" else -300, 10005)
    if excuse == "two_sided":
        exchange.place("s", 300, 9995)
    exchange.wait("2m" if excuse == "old" else "1s")
    exchange.take("s", 10, 10000)
    if excuse == "filled":
        exchange.place("lifter", 150, 10005)
    exchange.wait("1m" if excuse == "stays" else "1s")
    exchange.cancel(order)
    assert exchange.kinds() == []


STUFFING = {"quote_stuffing": {"replacements": 20}}


def reprice(exchange, order, times, pause=""):
    for turn in range(times):
        exchange.amend(order, price=90 + turn % 2)
        if pause:
            exchange.wait(pause)


def test_a_burst_of_replacements_raises_one_alert():
    exchange = Exchange(surveillance=STUFFING)
    reprice(exchange, exchange.place("s", 1, 80), 80, "10ms")
    (alert,) = exchange.alerts()
    assert alert.summary.startswith("s replaced orders in ABC/USD 20 times in 190ms and made 0 trades")


def test_a_ladder_cancelled_later_or_a_pace_reached_gradually_is_not_stuffing():
    exchange = Exchange(surveillance=STUFFING)
    ladder = [exchange.place("s", 1, 10 + level) for level in range(40)]
    exchange.wait("5s")
    exchange.cancel(*ladder)
    order = exchange.place("maker", 1, 80)
    reprice(exchange, order, 60, "200ms")
    reprice(exchange, order, 60, "80ms")
    assert exchange.kinds() == []


def test_the_ratio_counts_as_rts_9_does_and_starts_again_each_day():
    exchange = Exchange()
    order = exchange.place("m", 10, 100)
    exchange.amend(order, price=101)
    exchange.place("other", -4, 101)
    exchange.cancel(order)
    exchange.place("m", 5, 90, time_in_force=TIME_IN_FORCE_IOC)
    (ratio,) = exchange.venue.call(pb.ListOrderRatiosRequest(), member="m").ratios
    assert (ratio.orders, ratio.trades, ratio.by_count) == (1 + 2 + 1 + 2, 1, "5")
    assert (ratio.order_volume, ratio.trade_volume, ratio.by_volume) == (str(10 + 20 + 6 + 10), "4", "10.5")
    exchange.wait("14h")
    assert not exchange.call(pb.ListOrderRatiosRequest()).ratios
    exchange.place("m", 1, 90)
    assert [each.orders for each in exchange.call(pb.ListOrderRatiosRequest()).ratios] == [1]


@pytest.mark.parametrize(("quantity", "amendments", "alerts"), [(1, 9, 0), (1, 10, 1), (1, 30, 1), (100, 5, 1)])
def test_a_ratio_over_either_limit_raises_one_alert_a_day(quantity, amendments, alerts):
    exchange = Exchange(
        surveillance={"order_to_trade_ratio": {"max_by_count": 20, "max_by_volume": 500, "min_orders": 10}}
    )
    exchange.take("m", 1, 100)
    reprice(exchange, exchange.place("m", quantity, 80), amendments)
    assert exchange.kinds() == ["order_to_trade_ratio"] * alerts


@pytest.mark.parametrize(
    ("pause", "exit_price", "kinds"), [("1m", 10060, ["momentum_ignition"]), ("1m", 10000, []), ("6m", 10060, [])]
)
def test_a_run_is_ignition_only_if_soon_unwound_at_the_price_it_made(pause, exit_price, kinds):
    exchange = Exchange()
    for price in (10000, 10020, 10030, 10040):
        exchange.take("i", 10, price)
    exchange.wait(pause)
    exchange.take("i", -40, exit_price)
    assert exchange.kinds() == kinds


CLOSE = {"hours": {"rule": "H", "open": "08:00", "close": "10:30", "day_orders": True}}
FIXING = {"surveillance": {"marking": {"daily": ["10:30"]}}}


@pytest.mark.parametrize(("rules", "occasion"), [(CLOSE, "the close"), (FIXING, "the daily fixing")])
@pytest.mark.parametrize(
    ("wait", "last", "marked"), [("28m", 10060, True), ("20m", 10060, False), ("28m", 10001, False)]
)
def test_a_push_is_marking_only_if_it_sets_the_price_that_is_used(rules, occasion, wait, last, marked):
    exchange = Exchange(**rules)
    exchange.take("other", 10, 10000)
    resting = exchange.place("other", 1, 5000)
    exchange.wait(wait)
    for price in (10020, 10040, 10060):
        exchange.take("m", 10, price)
    exchange.take("other", 1, last)
    exchange.wait("20m")
    exchange.cancel(resting)
    found = [(alert.kind, alert.parties, alert.time_ns, occasion in alert.summary) for alert in exchange.alerts()]
    assert found == [("marking", ["m"], START_NS + 30 * MINUTE, True)] * marked


@pytest.mark.parametrize("firm", [{"member": "broker"}, {"desk": True}])
def test_a_firm_that_buys_just_before_its_client_raises_an_alert(firm):
    exchange = Exchange()
    exchange.open("own", **firm)
    exchange.open("client", member="broker", owner="fund")
    for _ in range(20):
        exchange.take("other", 1, 10000)
    exchange.take("own", 20, 10000)
    exchange.wait("5s")
    exchange.place("offerer", -50, 10010)
    exchange.place("offerer", -50, 10011)
    exchange.place("client", 100, 10011)
    (alert,) = exchange.alerts()
    assert (alert.kind, alert.members) == ("front_running", [firm.get("member", "own")])
    assert [each.account for each in alert.evidence] == ["own", "client", "client"]


@pytest.mark.parametrize(
    ("member", "quantity", "pause", "price"),
    [
        ("rival", 20, "5s", 10010),
        ("broker", -20, "5s", 10010),
        ("broker", 20, "1m", 10010),
        ("broker", 20, "5s", 10000),
    ],
)
def test_another_firm_the_other_side_an_old_trade_or_no_advantage_is_not_front_running(member, quantity, pause, price):
    exchange = Exchange()
    exchange.open("own", member=member)
    exchange.open("client", member="broker", owner="fund")
    for _ in range(40):
        exchange.take("other", 1, 10000)
    exchange.take("own", quantity, 10000)
    exchange.wait(pause)
    exchange.take("client", 100, price)
    assert exchange.kinds() == []


def before_news():
    exchange = Exchange(surveillance={"insider_dealing": {"size_multiple": 20}})
    exchange.take("regular", 400, 100, maker="dealer")
    exchange.wait("25h")
    for turn in range(90):
        exchange.take("small", 1 if turn % 2 else -1, 100, maker="dealer" if turn % 2 else "buyer")
    exchange.take("insider", 400, 100, maker="dealer")
    exchange.take("regular", 400, 100, maker="dealer")
    published_ns = exchange.wait("10m")
    return exchange, pb.RecordAnnouncementRequest(symbol=SYMBOL, headline="Takeover", published_time_ns=published_ns)


def test_news_entered_afterwards_names_once_only_who_dealt_unusually_before_it():
    exchange, news = before_news()
    exchange.take("late", 400, 120, maker="dealer")
    exchange.wait("2h")
    response = exchange.call(news)
    (alert,) = exchange.alerts()
    assert (response.gaining_side, response.alert_ids) == (SIDE_BUY, [alert.alert_id])
    assert (alert.kind, alert.parties) == ("insider_dealing", ["insider"])
    assert "bought 400" in alert.summary and "up 20% from 100 to 120" in alert.summary
    assert not exchange.call(news).alert_ids


def test_news_entered_before_the_price_reacts_is_judged_again_once_it_has():
    exchange, news = before_news()
    assert exchange.call(news).gaining_side == SIDE_UNSPECIFIED
    exchange.take("late", 1, 120)
    exchange.wait("1h")
    exchange.place("late", 1, 50)
    assert [alert.parties for alert in exchange.alerts()] == [["insider"]]


def test_an_insider_who_trades_busily_afterwards_is_still_found():
    exchange, news = before_news()
    for turn in range(150):
        exchange.take("insider", 1 if turn % 2 else -1, 120)
        exchange.wait("1s")
    exchange.call(news)
    assert [alert.parties for alert in exchange.alerts(kind="insider_dealing")] == [["insider"]]


@pytest.mark.parametrize(
    ("fault", "words"),
    [
        ({"symbol": "NOPE"}, "no instrument 'NOPE'"),
        ({"headline": " "}, "headline is empty"),
        ({"published_time_ns": START_NS + 1}, "time of publication"),
        ({"published_time_ns": 0}, "time of publication"),
        ({"lookback_ns": 15 * DAY}, "lookback must be from 0s to 14d"),
        ({"gaining_side": 7}, "not a known side"),
    ],
)
def test_faulty_news_is_refused_with_the_cause(fault, words):
    request = pb.RecordAnnouncementRequest(**{"symbol": SYMBOL, "headline": "x", "published_time_ns": START_NS} | fault)
    assert words in Exchange().venue.call(request).refusal.reason
