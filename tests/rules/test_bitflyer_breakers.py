"""BF-6 and BF-7 in each branch, against each other, against maintenance, and with forced orders (C-17)."""

import pytest

from support.flat import Cfd


def priced(start="10:00"):
    """One trade at 10,000,000, so the band is 8,500,000 to 11,500,000. Only the price breaker acts."""
    return Cfd(start, waive=["divergence"]).move(10_000_000)


def cross(story, price):
    story.rest("sell", 1, price)
    return story.rest("buy", 1, price, "n")


def state(story):
    return story.play("- book: {}")["state"]


def status(story):
    return story.play("- call: {GetMarket: {symbol: BTC-CFD/JPY}}")["status"]


def band(story, rule="BF-6"):
    return next(
        ((int(each["low"]), int(each["high"])) for each in status(story)["bands"] if each["rule"] == rule), None
    )


@pytest.mark.parametrize(
    ("price", "after"),
    [(11_500_000, "continuous"), (11_500_001, "auction"), (8_500_000, "continuous"), (8_499_999, "auction")],
)
def test_the_price_bands_edges_are_inside(price, after):
    """BF-6."""
    story = priced()
    cross(story, price)
    assert state(story) == after


@pytest.mark.parametrize(
    ("price", "after"),
    [(10_500_000, "continuous"), (10_500_001, "auction"), (9_500_000, "continuous"), (9_499_999, "auction")],
)
def test_the_divergence_bands_edges_are_inside_even_before_any_trade(price, after):
    """BF-7."""
    story = Cfd()
    cross(story, price)
    assert state(story) == after


def test_the_reference_is_nothing_then_the_first_trade_then_the_last_that_is_ten_minutes_old():
    """BF-6: 15% of 20,000,000 is 3,000,000, and of 22,000,000 is 3,300,000."""
    story = Cfd(waive=["divergence"])
    assert band(story) is None
    story.move(20_000_000).play("- advance: 1m")
    story.move(21_000_000).move(22_000_000).play("- advance: 599s")
    assert band(story) == (17_000_000, 23_000_000)
    story.play("- advance: 1s")
    assert band(story) == (18_700_000, 25_300_000)


@pytest.mark.parametrize(
    ("terms", "outcome", "after"),
    [
        ("price: 11600000", "status: open, fills: [[11400000, 1]]", "auction"),
        ("tif: gtc", "status: open, fills: [[11400000, 1]]", "auction"),
        ("price: 11600000, tif: ioc", "status: cancelled, fills: [[11400000, 1]]", "auction"),
        ("price: 11600000, tif: fok", "status: cancelled, filled: 0, rule: BF-6", "auction"),
        ("price: 11599999", "status: open, fills: [[11400000, 1]]", "continuous"),
    ],
)
def test_an_order_makes_its_trades_inside_and_halts_only_if_it_would_trade_outside(terms, outcome, after):
    """BF-6."""
    story = priced()
    story.rest("sell", 1, 11_400_000)
    story.rest("sell", 1, 11_600_000)
    story.play(f"[{{order: {{id: o, account: n, side: buy, qty: 2, {terms}}}, expect: {{{outcome}}}}}]")
    assert state(story) == after


def test_an_auction_shows_its_price_and_that_price_is_the_reference_for_ten_minutes():
    """BF-6, C-13: from 11,000,000 to just under 11,600,000 one trades with no surplus; the lowest is nearest last."""
    story = priced()
    cross(story, 11_600_000)
    story.play("""
    - {order: {id: i, account: n, side: buy, qty: 1, price: 9000000, tif: ioc}, expect: {status: rejected, rule: C-13}}
    - order: {id: s, account: m, side: sell, qty: 1, price: 11000000}
    - call: {GetMarket: {symbol: BTC-CFD/JPY}}
      expect:
        status: {state: auction, rule: BF-6, indicative_price: 11000000, indicative_quantity: 1}
    - advance: 299s
    - {get_order: s, expect: {filled: 0}}
    - advance: 1s
    - {book: {}, expect: {state: continuous, last: 11000000, asks: [[11600000, 1]]}}
    - advance: 599s
    """)
    assert band(story) == (9_350_000, 12_650_000)


def test_a_far_price_is_reached_one_edge_at_a_time():
    """BF-6: the reference falls to 8,500,000, then 7,225,000, whose band reaches 6,141,250."""
    story = priced()
    cross(story, 7_000_000)
    story.play("- advance: 5m")
    assert band(story) == (7_225_000, 9_775_000)
    story.play("- advance: 5m")
    assert (state(story), band(story)) == ("auction", (6_141_250, 8_308_750))
    story.play("[{advance: 5m}, {book: {}, expect: {state: continuous, last: 7000000}}]")


def test_a_trade_that_comes_of_age_in_an_auction_becomes_the_reference():
    """BF-6: at 10:13 the trade of 10:01 at 11,000,000 is the reference, and 11,600,000 is within 15% of it."""
    story = priced()
    story.play("- advance: 1m")
    story.move(11_000_000).play("- advance: 7m")
    cross(story, 11_600_000)
    assert state(story) == "auction"
    story.play("[{advance: 5m}, {book: {}, expect: {state: continuous, last: 11600000}}]")


def test_with_nothing_crossed_trading_resumes_and_a_market_order_is_cancelled():
    """BF-6, C-13."""
    story = priced()
    offer = story.rest("sell", 1, 11_600_000)
    story.play(f"""
    - {{order: {{id: o, account: n, side: buy, qty: 1}}, expect: {{status: open}}}}
    - cancel: {offer}
    - advance: 5m
    - {{book: {{}}, expect: {{state: continuous, last: 10000000}}}}
    - {{get_order: o, expect: {{status: cancelled, filled: 0}}}}
    """)
    assert band(story) == (8_500_000, 11_500_000)


def test_the_dealers_mid_sets_the_divergence_band_and_is_not_spot():
    """BF-7: 5% either side of 11,000,000. BTC collateral is still worth half of 10,000,000."""
    story = Cfd()
    story.play("""
    - price: {asset: BTC, source: dealer_mid, value: 11000000}
    - account: {id: a, deposit: {BTC: 1}}
    - {portfolio: a, expect: {equity: 5000000}}
    """)
    assert band(story, "BF-7") == (10_450_000, 11_550_000)
    cross(story, 10_000_000)
    assert status(story)["rule"] == "BF-7"


def test_trading_resumes_only_when_both_breakers_allow_it():
    """BF-6, BF-7: spot allows 14,000,000 at once; the price band reaches 13,225,000, then 15,208,750."""
    story = Cfd().move(10_000_000)
    cross(story, 14_000_000)
    story.play("[{price: {asset: BTC, value: 14000000}}, {advance: 10m}, {book: {}, expect: {state: auction}}]")
    story.play("[{price: {asset: BTC, value: 13000000}}, {advance: 20m}, {book: {}, expect: {state: auction}}]")
    assert band(story, "BF-7") == (12_350_000, 13_650_000)
    story.play("""
    - price: {asset: BTC, value: 14000000}
    - {book: {}, expect: {state: auction}}
    - advance: 5m
    - {book: {}, expect: {state: continuous, last: 14000000}}
    """)


def test_a_waiver_lets_the_auction_end_and_can_be_withdrawn():
    """BF-7."""
    story = Cfd()
    cross(story, 10_600_000)
    story.play("""
    - call: {WaiveBreaker: {breaker: divergence}}
    - advance: 5m
    - {book: {}, expect: {state: continuous, last: 10600000}}
    - call: {WaiveBreaker: {breaker: divergence, enforce: true}}
    - {call: {WaiveBreaker: {breaker: other}}, expect: {status: rejected}}
    """)
    cross(story, 10_600_000)
    assert state(story) == "auction"


def test_a_halt_running_at_0400_finishes_first_and_its_stops_wait_for_0410():
    """BF-3, BF-7."""
    story = Cfd("03:58")
    story.play("""
    - account: {id: a, deposit: {JPY: 10000000}}
    - order: {id: stop, account: a, side: buy, qty: 1, stop: 10600000}
    """)
    cross(story, 10_600_000)
    story.play("""
    - advance: 3m
    - {order: {id: s, account: m, side: sell, qty: 1, price: 10700000}, expect: {status: open}}
    - price: {asset: BTC, value: 10500000}
    - advance: 2m
    - {book: {}, expect: {state: closed, last: 10600000}}
    - {order: {id: x, account: n, side: buy, qty: 1}, expect: {status: rejected, rule: BF-3}}
    - advance: 7m
    - {get_order: stop, expect: {fills: [[10700000, 1]]}}
    """)


def test_a_halt_that_outlasts_maintenance_never_closes():
    """BF-3, BF-7."""
    story = Cfd("03:58")
    cross(story, 10_600_000)
    for _ in range(3):
        story.play("[{advance: 5m}, {book: {}, expect: {state: auction}}]")


def failing(names=("a",)):
    """Long 1 from 10,000,000 with 5,000,000. At 6,600,000 equity is 1,600,000, under half of 3,300,000.

    The divergence band is then 6,270,000 to 6,930,000, and the only bid is outside it.
    """
    story = Cfd(waive=["price"])
    for name in names:
        story.holder("JPY: 5000000", name=name)
    story.rest("buy", 2, 6_000_000)
    return story.move(6_600_000)


def test_a_forced_order_trips_the_breaker_and_trades_in_the_auction_within_the_band():
    """C-17, BF-13: any price from the edge to 6,400,000 trades 1, and 6,400,000 is nearest the last."""
    story = failing()
    story.play("""
    - {book: {}, expect: {state: auction, asks: [[6270000, 1]]}}
    - order: {id: b, account: n, side: buy, qty: 1, price: 6400000}
    - advance: 5m
    - {portfolio: a, expect: {positions: {BTC-CFD/JPY: 0}, balances: {JPY: 1400000}}}
    """)
    story.audit()


@pytest.mark.parametrize("names", [("a",), ("a", "b")])
def test_a_forced_order_that_an_auction_leaves_waits_for_the_book_to_change(names):
    """C-17: were it sent again at once, the market would be open for one second in every five minutes."""
    failing(names).play("""
    - advance: 7m
    - {book: {}, expect: {state: continuous, asks: []}}
    - {portfolio: a, expect: {positions: {BTC-CFD/JPY: 1}}}
    - order: {id: b, account: n, side: buy, qty: 2, price: 6500000}
    - {portfolio: a, expect: {positions: {BTC-CFD/JPY: 0}, balances: {JPY: 1500000}}}
    """)


@pytest.mark.parametrize("wait", ["1m", "7m"])
def test_a_forced_order_trades_once_the_band_has_moved_onto_the_bid(wait):
    """C-17: in the auction or after it. Spot at 6,200,000 puts the edge at 5,890,000."""
    failing().play(f"""
    - advance: {wait}
    - price: {{asset: BTC, value: 6200000}}
    - advance: 4m
    - {{portfolio: a, expect: {{positions: {{BTC-CFD/JPY: 0}}}}}}
    """)


def test_a_cancelled_trade_is_no_reference():
    """C-15, BF-6."""
    story = priced()
    wild = story.take("n", "buy", 1, 11_400_000)
    story.play(f"[{{bust: {{order: {wild}}}}}, {{advance: 10m}}]")
    assert band(story) == (8_500_000, 11_500_000)
