"""BF-8 to BF-11, BF-14 and BF-15: what orders and positions need, and what equity is."""

import pytest

from support.flat import Cfd


def test_any_order_no_larger_than_the_position_closes_and_any_other_is_new_in_its_whole_size():
    """BF-8: 1.01 needs 1.01 x 11,000,000 / 2 = 5,555,000."""
    Cfd().holder("JPY: 10555000").play("""
    - order: {id: c1, account: a, side: sell, qty: 1, price: 11000000}
    - order: {id: c2, account: a, side: sell, qty: 1, price: 11000000}
    - order: {id: new, account: a, side: sell, qty: 1.01, price: 11000000}
    - {portfolio: a, expect: {required_margin: 10555000}}
    - {amend: {id: c2, qty: 1.01}, expect: {status: rejected, rule: BF-9}}
    """)


def test_closing_orders_that_may_not_overlap_use_the_position_up():
    """C-12: 0.6 and 0.4 close. With 0.4 left, 0.41 needs 0.41 x 11,000,000 / 2 = 2,255,000."""
    Cfd(flat_margin={"closing_orders_overlap": False}).holder("JPY: 7255000").play("""
    - order: {id: c1, account: a, side: sell, qty: 0.6, price: 11000000}
    - order: {id: new, account: a, side: sell, qty: 0.41, price: 11000000}
    - {portfolio: a, expect: {required_margin: 7255000}}
    - order: {id: c2, account: a, side: sell, qty: 0.4, price: 11000000}
    - {order: {id: x, account: a, side: sell, qty: 0.01, price: 11000000}, expect: {status: rejected, rule: BF-9}}
    - {amend: {id: c2, qty: 0.41}, expect: {status: rejected, rule: BF-9}}
    - cancel: c1
    - amend: {id: c2, qty: 1}
    - {portfolio: a, expect: {required_margin: 7255000}}
    """)


@pytest.mark.parametrize(("deposit", "status"), [(10_500_000, "open"), (10_499_999, "cancelled")])
def test_a_closing_order_that_would_now_open_keeps_its_place_only_with_margin(deposit, status):
    """C-12: the sale at market closes the position, so the offer needs 21,000,000 / 2."""
    story = Cfd().holder(f"JPY: {deposit}")
    story.rest("buy", 1, 10_000_000)
    story.play(f"""
    - order: {{id: offer, account: a, side: sell, qty: 1, price: 21000000}}
    - {{order: {{id: out, account: a, side: sell, qty: 1}}, expect: {{status: filled}}}}
    - {{get_order: offer, expect: {{status: {status}}}}}
    """)
    assert story.notices("a") == [("orders_cancelled", "C-12")] * (status == "cancelled")


def test_a_new_order_becomes_closing_when_the_position_grows_to_meet_it():
    """C-12: oldest first, so the offer of 1 closes and the later 0.5 at 12,000,000 still holds 3,000,000."""
    story = Cfd(flat_margin={"closing_orders_overlap": False})
    story.play("""
    - account: {id: a, deposit: {JPY: 20000000}}
    - order: {id: first, account: a, side: sell, qty: 1, price: 11000000}
    - order: {id: second, account: a, side: sell, qty: 0.5, price: 12000000}
    - {portfolio: a, expect: {required_margin: 8500000}}
    """)
    story.take("a", "buy", 1, 10_000_000)
    story.play("[{portfolio: a, expect: {required_margin: 8000000}}]")


def test_a_position_is_carried_at_its_average_and_a_flip_starts_afresh():
    """C-12: bought at 10,000,000 and 10,200,000; 3 sold at 10,300,000 realise 400,000 and leave 1 short."""
    story = Cfd().holder("JPY: 50000000")
    story.take("a", "buy", 1, 10_200_000)
    story.play("[{call: {ListPositions: {account: a}}, expect: {positions: [{entry_price: 10100000}]}}]")
    story.take("a", "sell", 3, 10_300_000)
    story.play("""
    - {portfolio: a, expect: {balances: {JPY: 50400000}, positions: {BTC-CFD/JPY: -1}, required_margin: 5150000}}
    """)
    story.audit()


@pytest.mark.parametrize(
    ("terms", "needed"),
    [
        ("side: sell, qty: 1, price: 1", 4_950_000),
        ("side: sell, qty: 1", 5_000_000),
        ("side: buy, qty: 1", 5_050_000),
        ("side: buy, qty: 2", 10_150_000),
        ("side: buy, qty: 1, price: 10400000", 5_200_000),
    ],
)
def test_an_order_needs_margin_at_its_own_price_and_at_the_prices_it_would_get(terms, needed):
    """BF-9: last is 10,000,000, the bid 9,900,000, and the offers 10,100,000 and 10,200,000."""
    story = Cfd().move(10_000_000)
    for side, price in (("buy", 9_900_000), ("sell", 10_100_000), ("sell", 10_200_000)):
        story.rest(side, 1, price)
    story.play(f"""
    - account: {{id: a, deposit: {{JPY: {needed - 1}}}}}
    - {{order: {{id: x, account: a, {terms}}}, expect: {{status: rejected, rule: BF-9}}}}
    - deposit: {{account: a, asset: JPY, amount: 1}}
    - {{order: {{id: y, account: a, {terms}}}, expect: {{status: filled}}}}
    """)


def test_before_any_trade_a_market_order_is_margined_at_spot_and_a_stop_when_it_fires():
    """BF-9, C-7."""
    story = Cfd()
    story.rest("sell", 2, 9_800_000)
    story.play("""
    - account: {id: a, deposit: {JPY: 4999999}}
    - {order: {id: x, account: a, side: buy, qty: 1}, expect: {status: rejected, rule: BF-9}}
    - {order: {id: s, account: a, side: buy, qty: 1.1, stop: 9800000}, expect: {status: waiting}}
    - {portfolio: a, expect: {required_margin: 0}}
    - order: {id: t, account: n, side: buy, qty: 0.01}
    - {get_order: s, expect: {status: rejected, rule: BF-9}}
    """)


def test_each_part_of_a_position_moves_to_spot_at_its_first_1800():
    """BF-9: 1 at spot, 10,400,000, and 1 at its execution price, 10,100,000; a day later both at spot."""
    story = Cfd("17:00").holder("JPY: 50000000")
    story.play("""
    - price: {asset: BTC, value: 10400000}
    - {portfolio: a, expect: {required_margin: 5000000}}
    - advance: 1h
    - {portfolio: a, expect: {required_margin: 5200000}}
    """)
    story.take("a", "buy", 1, 10_100_000)
    story.play("""
    - {portfolio: a, expect: {required_margin: 10250000}}
    - advance: 1d
    - price: {asset: BTC, value: 10000001}
    - {portfolio: a, expect: {required_margin: 10000001}}
    """)


def test_leverage_is_chosen_from_1_to_2_and_the_operator_can_raise_the_rate():
    """BF-9: 10,000,000 / 1.5 is 6,666,666.67, rounded up."""
    Cfd().holder("JPY: 20000000", terms="leverage: 1").play("""
    - {portfolio: a, expect: {required_margin: 10000000}}
    - {leverage: {account: a, value: 2.01}, expect: {status: rejected, rule: BF-9}}
    - {leverage: {account: a, value: 0.99}, expect: {status: rejected, rule: BF-9}}
    - {call: {SetCorporateLeverage: {account: a, leverage: 5}}, expect: {status: rejected, rule: BF-9}}
    - leverage: {account: a, value: 1.5}
    - {portfolio: a, expect: {required_margin: 6666667}}
    - order: {id: o, account: a, side: buy, qty: 1, price: 9000000}
    - call: {SetMinimumMarginRate: {rate: 0.8}}
    - {portfolio: a, expect: {required_margin: 15200000}}
    - call: {SetMinimumMarginRate: {rate: 0}}
    - {portfolio: a, expect: {required_margin: 12666667}}
    """)


def test_a_corporate_has_the_operators_leverage_and_a_cut_can_sell_it_out():
    """BF-9, BF-13: 2,000,000 is all of a fifth of 10,000,000, and half of two fifths."""
    story = Cfd().holder("JPY: 2000000", terms="type: corporate, leverage: 5")
    story.rest("buy", 1, 9_990_000)
    story.play("""
    - {portfolio: a, expect: {required_margin: 2000000}}
    - leverage: {account: a, value: 2.6}
    - {portfolio: a, expect: {positions: {BTC-CFD/JPY: 1}}}
    - leverage: {account: a, value: 2.5}
    - {portfolio: a, expect: {positions: {BTC-CFD/JPY: 0}, balances: {JPY: 1990000}}}
    """)


def test_withdrawable_is_the_lesser_of_the_deposit_and_what_is_spare():
    """BF-10: 1,000,000 + 5,000,000 for the BTC + 400,000 gained, less 5,000,000, spares 1,400,000, or 0.28 BTC."""
    story = Cfd().holder("JPY: 1000000, BTC: 1").move(10_400_000, spot=10_000_000)
    story.play("""
    - call: {GetPortfolio: {account: a}}
      expect:
        equity: 6400000
        margin_ratio: 1.28
        balances: [{asset: BTC, withdrawable: 0.28}, {asset: JPY, withdrawable: 1000000}]
    - {withdraw: {account: a, asset: JPY, amount: 1000001}, expect: {status: rejected, rule: BF-10}}
    - {withdraw: {account: a, asset: BTC, amount: 0.28000001}, expect: {status: rejected, rule: BF-10}}
    - withdraw: {account: a, asset: BTC, amount: 0.28}
    - {withdraw: {account: a, asset: JPY, amount: 1}, expect: {status: rejected, rule: BF-10}}
    """)


def test_a_realised_loss_takes_btc_at_95_percent_for_what_yen_cannot_meet():
    """BF-10: a loss of 290,000 against 100,000 leaves 190,000, which is 0.02 BTC at 9,500,000."""
    story = Cfd().holder("JPY: 100000, BTC: 1")
    story.take("a", "sell", 1, 9_710_000)
    story.play("""
    - {portfolio: a, expect: {balances: {JPY: 0, BTC: 0.98}}}
    - {notices: a, expect: {notices: [{kind: collateral_converted, rule: BF-10, price: 9500000, quantity: 0.02}]}}
    """)
    story.audit()


def test_below_100_percent_new_orders_go_and_closing_ones_stay():
    """BF-11: 5,000,000 for the position and 450,000 for the bid, against 5,500,000 less the loss."""
    story = Cfd().holder("JPY: 5500000")
    story.play("""
    - order: {id: new, account: a, side: buy, qty: 0.1, price: 9000000}
    - order: {id: closing, account: a, side: sell, qty: 0.5, price: 11000000}
    """)
    story.move(9_950_000).play("[{get_order: new, expect: {status: open}}]")
    story.move(9_949_999).play("[{get_order: new, expect: {status: cancelled, rule: BF-11}}]")
    story.move(9_499_999).play("""
    - {get_order: closing, expect: {status: open}}
    - {order: {id: x, account: a, side: buy, qty: 0.01, price: 1}, expect: {status: rejected, rule: BF-11}}
    - {withdraw: {account: a, asset: JPY, amount: 1}, expect: {status: rejected, rule: BF-11}}
    - {order: {id: y, account: a, side: sell, qty: 0.5, price: 11000000}, expect: {status: open}}
    """)
    assert story.notices("a") == [("orders_cancelled", "BF-11")]
    story.move(9_600_000).play("- withdraw: {account: a, asset: JPY, amount: 100000}")


def test_spot_alone_can_take_an_account_below_100_percent():
    """BF-10, BF-11: 1 BTC counts for half of spot, and the bid holds 4,500,000."""
    Cfd().play("""
    - account: {id: a, deposit: {BTC: 1}}
    - order: {id: o, account: a, side: buy, qty: 1, price: 9000000}
    - price: {asset: BTC, value: 9000000}
    - {get_order: o, expect: {status: open}}
    - price: {asset: BTC, value: 8999999}
    - {get_order: o, expect: {status: cancelled, rule: BF-11}}
    """)


def test_points_and_funding_count_at_once_and_leave_the_deposit_pro_rata():
    """BF-14, BF-15: 0.04% x 10,100,000 x 2 is 8,080 on either side. An empty book gives 0.01% x 2 x spot, 2,000.

    Closing a quarter at 10,000,000 books a quarter of each.
    """
    story = Cfd("13:00").holder("JPY: 20000000", 2).holder("JPY: 20000000", 2, "sell", "b")
    story.move(10_100_000, spot=10_000_000).play("""
    - advance: 9h
    - call: {GetPortfolio: {account: a}}
      expect: {equity: 20189920, positions: [{accrued_charges: 8080, accrued_funding: -2000, unrealised: 200000}]}
    - {portfolio: b, expect: {equity: 19793920, balances: {JPY: 20000000}}}
    """)
    story.take("a", "sell", "0.5", 10_000_000)
    story.take("b", "buy", "0.5", 10_000_000)
    story.play("""
    - {portfolio: a, expect: {equity: 19989920, balances: {JPY: 19997480}}}
    - {portfolio: b, expect: {equity: 19993920, balances: {JPY: 19998480}}}
    """)
    story.audit()


def test_funding_is_paid_on_the_position_held_eight_hours_after_the_fixing():
    """BF-15: offers 1% under spot give -0.375%. `a` has left; `b`, who came late, pays 37,500 on its short."""
    story = Cfd("06:00").holder("JPY: 20000000")
    offer = story.rest("sell", 1, 9_900_000)
    story.play(f"[{{advance: 8h}}, {{prices: {{}}, expect: {{funding_rate: -0.00375}}}}, {{cancel: {offer}}}]")
    story.take("a", "sell", 1, 10_000_000)
    story.play("- advance: 7h")
    story.holder("JPY: 20000000", 1, "sell", "b").play("""
    - price: {asset: BTC, value: 10300000}
    - advance: 1h
    - {portfolio: a, expect: {equity: 20000000}}
    - {portfolio: b, expect: {equity: 19962500}}
    """)


def test_cancelling_a_closing_trade_restores_the_position_its_points_and_the_cash():
    """C-15: 300,000 gained, less 4,000 of points, was withdrawn with the rest, so the account now owes 296,000."""
    story = Cfd("17:59").holder("JPY: 6000000")
    story.play("- advance: 1m")
    closing = story.take("a", "sell", 1, 10_300_000)
    story.play(f"""
    - withdraw: {{account: a, asset: JPY, amount: 6296000}}
    - bust: {{order: {closing}}}
    - {{book: {{}}, expect: {{last: 10000000}}}}
    - {{portfolio: a, expect: {{balances: {{JPY: -296000}}, positions: {{BTC-CFD/JPY: 1}}, equity: -300000}}}}
    - {{get_order: {closing}, expect: {{status: filled}}}}
    """)
    assert ("liquidation_started", "BF-13") in story.notices("a")
    story.audit()
