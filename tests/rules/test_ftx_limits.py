"""FX-4 to FX-7, and FX-17: how far, how much and at what price an order may trade, and what it pays."""

import pytest

from support.flat import Ftx


def order(story, terms, outcome, account="n"):
    story.play(f"[{{order: {{id: {story.next_id()}, account: {account}, {terms}}}, expect: {{{outcome}}}}}]")


@pytest.mark.parametrize(
    ("terms", "outcome"),
    [
        ("qty: 3", "status: cancelled, rule: FX-4, fills: [[10000, 1], [9900, 1]]"),
        ("qty: 3, price: 9700", "status: open, price: 9900, filled: 2"),
        ("qty: 3, price: 9799", "status: open, price: 9900, filled: 2"),
        ("qty: 3, price: 9800", "status: open, price: 9900, filled: 2"),
        ("qty: 3, price: 9801", "status: open, price: 9801, filled: 2"),
        ("qty: 3, price: 9700, tif: ioc", "status: cancelled, filled: 2"),
        ("qty: 2, price: 9700", "status: filled"),
    ],
)
def test_a_sale_goes_no_further_than_2_percent_and_a_limit_beyond_rests_at_its_last_fill(terms, outcome):
    """FX-4: 2% under 10,000 is 9,800."""
    story = Ftx()
    for quantity, price in ((1, 10_000), (1, 9900), (300, 9799)):
        story.rest("buy", quantity, price)
    order(story, f"side: sell, {terms}", outcome)


def test_an_order_that_the_sweep_limit_reprices_holds_only_for_its_new_price():
    """FX-4, FX-12: 1 is bought at 10,000, and 1 rests there, not at 10,500."""
    story = Ftx("BTC/USD")
    story.rest("sell", 1, 10_000)
    story.rest("sell", 30, 10_300)
    story.play("""
    - account: {id: a, deposit: {USD: 21000}}
    - {order: {id: o, account: a, side: buy, qty: 2, price: 10500}, expect: {price: 10000, filled: 1}}
    - {portfolio: a, expect: {equity: 6000}}
    """)


@pytest.mark.parametrize(
    ("symbol", "largest", "over"),
    [("BTC/USD", "qty: 20.25", "qty: 20.2501"), ("BTC-PERP", "qty: 1.62", "qty: 1.6201")],
)
def test_an_order_that_would_trade_is_at_most_a_share_of_the_whole_opposite_side(symbol, largest, over):
    """FX-5: 40 at 10,000 and 40 at 10,250 are worth 810,000. A limit order is valued at its limit."""
    story = Ftx(symbol)
    story.rest("sell", 40, 10_000)
    story.rest("sell", 40, 10_250)
    order(story, f"side: buy, {over}", "status: rejected, rule: FX-5")
    order(story, f"side: buy, {largest}, price: 10001", "status: rejected, rule: FX-5")
    order(story, "side: buy, qty: 50, price: 9999", "status: open")
    order(story, f"side: buy, {largest}", "status: filled")


def test_an_amendment_into_the_book_is_measured_against_it():
    """FX-5, C-6."""
    story = Ftx()
    story.rest("sell", 10, 10_000)
    story.play("""
    - order: {id: o, account: n, side: buy, qty: 1, price: 9999}
    - {amend: {id: o, price: 10000}, expect: {status: rejected, rule: FX-5, price: 9999}}
    - {amend: {id: o, price: 10000, qty: 0.2}, expect: {status: filled}}
    """)


@pytest.mark.parametrize(
    ("symbol", "most", "price"), [("BTC/USD", 100, 10_000), ("BTC/JPY", 100, 1_000_000), ("BTC-PERP", 500, 10_000)]
)
def test_open_orders_are_capped_for_each_account_instrument_and_side(symbol, most, price):
    """FX-6: 1,000,000 or 5,000,000 dollars, with yen at 100."""
    story = Ftx(symbol)
    first = story.rest("sell", most, price, "n")
    order(story, f"side: sell, qty: 0.0001, price: {price}", "status: rejected, rule: FX-6")
    order(story, f"side: buy, qty: {most}, price: {price - 1}", "status: open")
    order(story, f"side: sell, qty: {most}, price: {price}", "status: open", "m")
    order(story, "side: sell, qty: 1, price: 1000, symbol: ETH-PERP", "status: open")
    story.play(f"""
    - {{amend: {{id: {first}, price: {price + 1}}}, expect: {{status: rejected, rule: FX-6}}}}
    - amend: {{id: {first}, qty: {most - 1}}}
    """)
    order(story, f"side: sell, qty: 1, price: {price}", "status: open")


def test_the_cap_on_open_orders_grows_with_average_daily_volume():
    """FX-6, scaled down to a floor of 1,000,000 and all of the average of two days: 2,400,000 allows 1,200,000."""
    limits = {"derivatives": {"amount": 1_000_000, "volume_share": "100%", "days": 2}}
    story = Ftx(open_value_limits=limits, depth_limits={"derivatives": {"share": "100%"}})
    for _ in range(4):
        story.take("n", "buy", 60, 10_000)
    order(story, "side: buy, qty: 120.0001, price: 10000", "status: rejected, rule: FX-6")
    order(story, "side: buy, qty: 120, price: 10000", "status: open")


@pytest.mark.parametrize(
    ("symbol", "inside", "outside"),
    [
        ("BTC/USD", 11_999, 12_000),
        ("BTC/JPY", "800000.01", 800_000),
        ("USD/JPY", "119.99", 120),
        ("BTC-PERP", 10_499, 10_500),
    ],
)
def test_a_limit_is_refused_from_the_edge_outwards(symbol, inside, outside):
    """FX-7: 20% on spot; 5 points over a premium of nothing on derivatives."""
    story = Ftx(symbol)
    order(story, f"side: buy, qty: 1, price: {outside}", "status: rejected, rule: FX-7")
    order(story, f"side: buy, qty: 1, price: {inside}", "status: open")


def test_the_five_minute_mean_lags_a_jump_in_the_index():
    """FX-7: after 150 s at 12,000 and 150 s at 10,000 the mean is 11,000, so limits must be under 12,100."""
    story = Ftx()
    story.play("- advance: 10m")
    story.index(12_000, wait="5s")
    order(story, "side: buy, qty: 1, price: 12000", "status: rejected, rule: FX-7")
    story.play("- advance: 150s")
    order(story, "side: buy, qty: 1, price: 12100", "status: rejected, rule: FX-7")
    order(story, "side: buy, qty: 1, price: 12099", "status: open")


def test_a_lasting_premium_widens_the_limit_on_both_sides():
    """FX-7: the mark is 2% over for half of five minutes, so the limit is 1 + 5 points."""
    story = Ftx()
    story.play("- advance: 10m")
    story.rest("sell", 100, 10_200)
    story.rest("buy", 1, 10_200, "n")
    story.rest("buy", 1, 10_100, "n")
    story.play("- advance: 150s")
    for side, inside, outside in (("sell", 10_599, 10_600), ("buy", 9401, 9400)):
        order(story, f"side: {side}, qty: 1, price: {outside}", "status: rejected, rule: FX-7")
        order(story, f"side: {side}, qty: 1, price: {inside}", "status: open")


def test_with_no_index_derivatives_refuse_and_spot_takes_any_price():
    """FX-7."""
    story = Ftx()
    order(story, "side: buy, qty: 1, price: 50, symbol: SOL-PERP", "status: rejected, rule: FX-7")
    order(story, "side: buy, qty: 1, symbol: SOL-PERP", "status: rejected, rule: FX-7")
    order(story, "side: buy, qty: 1, price: 5000, symbol: SOL/USD", "status: open")


def fee(story, account, quantity):
    taker = story.take(account, "buy", quantity, 10_000, "BTC-20260626")
    fills = story.play(f"- call: {{GetOrder: {{account: {account}, client_order_id: {taker}}}}}")["order"]["fills"]
    return fills[0]["fee"]


def test_the_tier_goes_by_volume_before_the_trade_over_thirty_days():
    """FX-17: 10,000 costs 7 under 2,000,000, then 6, 5.5, 5, 4.5 and 4 from each threshold."""
    story = Ftx(fees=True, depth_limits={"derivatives": {"share": "100%"}})
    assert [fee(story, "n", quantity) for quantity in (199, 1, 1)] == ["1393", "7", "6"]
    traded = 201
    for threshold, rate in ((500, "5.5"), (1000, "5"), (2500, "4.5"), (5000, "4")):
        while traded < threshold:
            quantity = min(500, threshold - traded)
            fee(story, "n", quantity)
            traded += quantity
        assert fee(story, "n", 1) == rate
        traded += 1
    story.play("- advance: 719h")
    assert fee(story, "n", 1) == "4"
    story.play("- advance: 1h")
    assert fee(story, "n", 1) == "7"


def test_a_yen_pair_holds_and_pays_its_fee_in_yen_and_counts_in_dollars():
    """FX-17, C-4: 7 and 2 basis points of 1,000,000 yen, which is only 10,000 dollars of volume."""
    story = Ftx("BTC/JPY", fees=True)
    story.play("""
    - account: {id: a, deposit: {JPY: 3002099}}
    - account: {id: b, deposit: {BTC: 40}}
    - order: {id: s, account: b, side: sell, qty: 40, price: 1000000}
    - order: {id: o1, account: a, side: buy, qty: 2, price: 1000000}
    - {order: {id: x, account: a, side: buy, qty: 1, price: 1000000}, expect: {status: rejected, rule: C-4}}
    - deposit: {account: a, asset: JPY, amount: 1}
    - order: {id: o2, account: a, side: buy, qty: 1, price: 1000000}
    - {portfolio: a, expect: {balances: {JPY: 0, BTC: 3}}}
    - {portfolio: b, expect: {balances: {JPY: 2999400}}}
    - bust: {order: o2}
    - {portfolio: a, expect: {balances: {JPY: 1000700, BTC: 2}}}
    """)
    story.audit()


def test_a_market_maker_has_its_own_tiers_where_a_rulebook_gives_some():
    """FX-17: the preset has none."""
    story = Ftx(
        fees={"market_maker_tiers": [{"volume": 0, "maker": 0, "taker": "1bp"}]},
        depth_limits={"derivatives": {"share": "100%"}},
    )
    story.play("- call: {SetMarketMaker: {member: n}}")
    assert fee(story, "n", 1) == "1"
    story.play("- call: {SetMarketMaker: {member: n, revoke: true}}")
    assert fee(story, "n", 1) == "7"
