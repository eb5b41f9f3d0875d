"""The patterns that need repetition or several signs, each beside what differs from it in one sign (MT-25)."""

import pytest

from kaisho.v1 import surveillance_pb2 as pb
from kaisho.v1.operator_pb2 import AddInstrumentRequest
from kaisho.v1.orders_pb2 import SELF_TRADE_PREVENTION_CANCEL_MAKER
from kaisho_domain.instruments import BUY, SELL, Instrument
from kaisho_domain.money import ONE
from kaisho_domain.times import DAY
from kaisho_rulebook.surveillance import Surveillance
from kaisho_surveillance.signs import Sign
from kaisho_surveillance.underlyings import direction, in_underlying
from surveillance.exchange import SYMBOL, Exchange
from surveillance.test_detectors import with_book


def spoof(exchange, baiter="s", trader="s", shown=300, real=10, symbol=SYMBOL, pause="40s"):
    order = exchange.place(trader, real, 10000, symbol)
    exchange.wait("1s")
    bait = exchange.place(baiter, -shown, 10005)
    exchange.wait("1s")
    exchange.place("victim", -real, order.price, symbol)
    exchange.wait("1s")
    exchange.cancel(bait)
    exchange.wait(pause)


def flip(exchange):
    exchange.place("s", -300, 10005)
    exchange.wait("300ms")
    exchange.place("follower", -20, 10005)
    exchange.wait("300ms")
    exchange.place("s", 20, 10005, self_trade_prevention=SELF_TRADE_PREVENTION_CANCEL_MAKER)
    exchange.wait("40s")


def repeats_needed(exchange, pattern, most=6):
    for count in range(1, most + 1):
        pattern(exchange)
        if exchange.alerts():
            return count
    return None


def test_a_flip_by_self_trade_prevention_is_spoofing_the_second_time():
    exchange = with_book()
    assert repeats_needed(exchange, flip) == 2
    assert [(each.kind, each.occurrences) for each in exchange.alerts()] == [("spoofing", 2)]


@pytest.mark.parametrize(("shown", "needed"), [(300, 1), (200, 2), (120, None)])
def test_bait_that_is_little_larger_than_the_real_order_must_be_repeated(shown, needed):
    assert repeats_needed(with_book(), lambda exchange: spoof(exchange, shown=shown, real=100)) == needed


@pytest.mark.parametrize(("prices", "kinds"), [((10005, 10006, 10007), ["layering"]), ((10005,) * 3, [])])
def test_slow_bait_raises_an_alert_at_once_only_if_it_is_stacked(prices, kinds):
    exchange = with_book()
    bait = [exchange.place("s", -200, price) for price in prices]
    exchange.wait("4m")
    exchange.take("s", 20, 10000)
    exchange.wait("90s")
    exchange.cancel(*bait)
    assert exchange.kinds() == kinds


@pytest.mark.parametrize(("base", "enabled", "needed"), [("ABC", True, 2), ("XYZ", True, None), ("ABC", False, None)])
def test_bait_counts_in_another_instrument_only_on_the_same_underlying(base, enabled, needed):
    exchange = with_book(surveillance={"spoofing": {"across_instruments": enabled}})
    exchange.call(AddInstrumentRequest(symbol="NEXT", base=base, quote="USD", tick="1", lot="1"))
    exchange.open("victim", assets=[base])
    assert repeats_needed(exchange, lambda exchange: spoof(exchange, symbol="NEXT")) == needed


def test_an_inverse_contract_and_a_put_are_compared_in_the_underlying():
    inverse = Instrument("I", "p", "inverse", "BTC", "USD", ONE, ONE)
    put = Instrument("P", "p", "option", "BTC", "USD", ONE, ONE, right="put")
    assert in_underlying(inverse, 100_000 * ONE, 50_000 * ONE) == 2 * ONE
    assert (direction(inverse, BUY), direction(put, BUY)) == (BUY, SELL)


@pytest.mark.parametrize(
    ("rules", "other_trades", "needed"),
    [({}, 0, 3), ({"coincidences": 5}, 0, 5), ({}, 4, None), ({"across_parties": False}, 0, None)],
)
def test_two_parties_are_named_together_if_one_trades_mostly_while_the_other_shows_bait(rules, other_trades, needed):
    def together(exchange):
        spoof(exchange, baiter="z", trader="x")
        for _ in range(other_trades):
            exchange.take("x", 1, 10000)

    exchange = with_book(surveillance={"spoofing": rules})
    assert repeats_needed(exchange, together) == needed
    assert [each.parties for each in exchange.alerts()] == [["x", "z"]] * bool(needed)


def test_an_episode_is_one_alert_whose_score_rises_until_a_pause_or_a_decision_ends_it():
    exchange, scores = with_book(), []
    for _ in range(6):
        spoof(exchange)
        scores += [each.score for each in exchange.alerts()]
    (alert,) = exchange.alerts(party="s")
    assert (alert.occurrences, len(alert.evidence)) == (6, 18) and scores == sorted(scores) and scores[0] < scores[-1]
    assert [(each.alert_count, each.score) for each in exchange.call(pb.ListCasesRequest()).cases] == [(1, alert.score)]
    exchange.call(pb.CloseCaseRequest(case_id=1, reason="The member was warned."))
    spoof(exchange, pause="3h")
    spoof(exchange)
    assert [(each.case_id, each.occurrences) for each in exchange.alerts()] == [(1, 6), (2, 1), (2, 1)]


def test_alerts_can_be_picked_and_cases_ranked_by_score():
    exchange = with_book()
    spoof(exchange, "mild", "mild", shown=50)
    spoof(exchange, "gross", "gross", shown=900)
    assert [each.parties for each in exchange.alerts(min_score=70)] == [["gross"]]
    first = exchange.call(pb.ListCasesRequest(highest_score_first=True, page_size=1))
    second = exchange.call(pb.ListCasesRequest(highest_score_first=True, page_token=first.next_page_token))
    assert [each.parties for each in (*first.cases, *second.cases)] == [["gross"], ["mild"]]


def with_history(**changes):
    exchange = with_book(**changes)
    for turn in range(10):
        exchange.take(f"small{turn}", 2 if turn % 2 else -2, 10000)
    exchange.wait("1h")
    return exchange


def pump(exchange, gathered=400, end=10100):
    exchange.take("x", gathered, 10000, maker="dealer")
    exchange.wait("5h")
    exchange.take("small0", 1, 10000)
    for level in range(3):
        exchange.place("crowd", 10, 10010 + level)
    exchange.take("crowd", gathered, 15000, maker="x")
    exchange.take("crowd", -1, end)


@pytest.mark.parametrize(
    ("change", "enabled", "found"),
    [({}, True, True), ({"gathered": 8}, True, False), ({"end": 14500}, True, False), ({}, False, False)],
)
def test_a_large_position_sold_into_a_rise_is_a_pump_and_dump_only_if_the_rise_fails(change, enabled, found):
    exchange = with_history(surveillance={"pump_and_dump": {"enabled": enabled}})
    pump(exchange, **change)
    assert [each.parties for each in exchange.alerts(kind="pump_and_dump")] == [["x"]] * found


@pytest.mark.parametrize(
    ("size", "pause", "price", "found"),
    [(5000, "5m", 8500, True), (100, "5m", 8500, False), (5000, "5h", 8500, False), (5000, "5m", 9600, False)],
)
def test_a_large_cross_is_prearranged_only_if_the_price_soon_moves_far(size, pause, price, found):
    exchange = with_history()
    exchange.take("z", size, 10000, maker="x")
    exchange.wait(pause)
    exchange.place("w", -30, 9900)
    exchange.take("w", -1, price)
    assert [(each.kind, each.parties) for each in exchange.alerts()] == [("prearranged_trading", ["x", "z"])] * found


@pytest.mark.parametrize(
    ("rules", "asked", "found"),
    [({}, {}, True), ({"lookback_multiple": 1}, {}, False), ({}, {"lookback_ns": DAY}, False)],
)
def test_dealing_days_before_news_counts_unless_the_lookback_is_fixed(rules, asked, found):
    exchange = with_history(surveillance={"insider_dealing": rules})
    exchange.take("i", 60, 10000)
    published_ns = exchange.wait("5d")
    exchange.take("i", -60, 9995)
    news = {"symbol": SYMBOL, "headline": "Takeover", "published_time_ns": published_ns, "gaining_side": "SIDE_BUY"}
    exchange.call(pb.RecordAnnouncementRequest(**news, **asked))
    assert [each.parties for each in exchange.alerts()] == [["i"]] * found


def test_ordinary_orders_that_move_the_price_one_coarse_tick_are_not_ignition():
    exchange = Exchange()
    for price in (500, 500, 499, 499):
        exchange.take("t", -2, price)
    exchange.take("t", 8, 500)
    assert exchange.kinds() == []


def test_a_customer_that_happens_to_trade_back_and_forth_with_a_market_maker_is_no_ring():
    exchange = Exchange()
    exchange.place("maker", 50, 99)
    exchange.place("maker", -50, 101)
    for turn in range(8):
        exchange.wait("50s")
        exchange.place("customer", *((1, 101) if turn % 2 else (-1, 99)))
    assert exchange.kinds() == []


def test_a_sign_loses_points_for_each_halving_and_gains_them_up_to_its_limit():
    sign = Sign(20, 6, 15)
    assert [sign.points(value, 100) for value in (25, 50, 100, 200, 400, 10**30)] == [-40, -20, 0, 6, 12, 15]
    assert (sign.points(0, 0), sign.points(1, 0), sign.points(0, 1), sign.points(-1, 0)) == (0, 15, -400, -400)


@pytest.mark.parametrize(("ratio", "duration"), [(0, "0s"), (10**6, "3650d")])
def test_thresholds_at_either_extreme_break_no_detector(ratio, duration):
    tables = {}
    for name, table in Surveillance():
        for key, default in table if hasattr(table, "enabled") else ():
            if hasattr(default, "limit_denominator"):
                tables.setdefault(name, {})[key] = ratio
            elif isinstance(default, int) and default >= 10**9:
                is_period = "_period" in repr(type(table).model_fields[key].metadata)
                tables.setdefault(name, {})[key] = "1s" if is_period and not ratio else duration
    exchange = with_history(surveillance=tables)
    for _ in range(3):
        spoof(exchange)
        spoof(exchange, baiter="z", trader="x")
        flip(exchange)
    pump(exchange)
    now_ns = exchange.wait("1s")
    exchange.take("a", 1, 10100, maker="a")
    exchange.call(pb.RecordAnnouncementRequest(symbol=SYMBOL, headline="x", published_time_ns=now_ns, gaining_side=1))
    assert "wash_trade" in exchange.kinds()
