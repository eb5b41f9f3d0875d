"""BF-12 and BF-13: the margin call, and selling out."""

import pytest

from support.flat import Cfd


def called(deposit="JPY: 5000000", terms=""):
    """Long 1 from 10,000,000, at 9,600,000 at 18:00. Equity is the deposit less 403,840, and 4,800,000 is needed."""
    story = Cfd("17:00").holder(deposit, terms=terms).move(9_600_000)
    story.play("- advance: 1h")
    return story


def owed(story):
    return story.play("- portfolio: a")["margin_call"]


@pytest.mark.parametrize(("deposit", "call"), [(5_203_840, "0"), (5_203_839, "1")])
def test_a_call_is_made_only_below_100_percent_after_that_days_points(deposit, call):
    """BF-12, BF-14."""
    assert owed(called(f"JPY: {deposit}")) == call


def test_a_short_is_called_on_spot_even_if_the_cfd_has_not_moved():
    """BF-12: 5,200,000 is needed, against 5,000,000 less 4,000."""
    Cfd("17:00").holder("JPY: 5000000", side="sell").play("""
    - price: {asset: BTC, value: 10400000}
    - advance: 1h
    - call: {GetPortfolio: {account: a}}
      expect: {margin_call: 204000, margin_call_due_time_ns: "2026-03-03T08:00:00Z"}
    - {notices: a, expect: {notices: [{kind: margin_call, rule: BF-12, amount: 204000, required: 5200000}]}}
    """)


def test_while_a_call_stands_only_closing_is_allowed_whatever_the_price():
    """BF-12."""
    story = called().move(10_900_000)
    story.play("""
    - {order: {id: x, account: a, side: buy, qty: 0.01, price: 1}, expect: {status: rejected, rule: BF-12}}
    - {withdraw: {account: a, asset: JPY, amount: 1}, expect: {status: rejected, rule: BF-12}}
    - {leverage: {account: a, value: 1.99}, expect: {status: rejected, rule: BF-12}}
    - {order: {id: c, account: a, side: sell, qty: 1, price: 11000000}, expect: {status: open}}
    - {call: {ListBalances: {account: a}}, expect: {balances: [{withdrawable: 0}]}}
    """)
    assert owed(story) == "203840"


def test_deposits_and_closing_each_reduce_the_call():
    """BF-12: 0.01 BTC at half of 10,000,000 is 50,000. Closing 0.02 frees 96,000, as at 18:00, at any price."""
    story = called().move(10_000_000)
    story.play("- deposit: {account: a, asset: BTC, amount: 0.01}")
    assert owed(story) == "153840"
    story.take("a", "sell", "0.02", 10_400_000)
    assert owed(story) == "57840"
    story.play("- deposit: {account: a, asset: JPY, amount: 57839}")
    assert owed(story) == "1"
    story.play("- deposit: {account: a, asset: JPY, amount: 1}")
    story.rest("buy", 1, 10_000_000)
    story.play("[{advance: 23h}, {portfolio: a, expect: {positions: {BTC-CFD/JPY: 0.98}, margin_call: 0}}]")
    assert story.notices("a") == [("margin_call", "BF-12"), ("margin_call_met", "BF-12")]


def test_raising_leverage_reduces_the_call_by_the_margin_it_frees():
    """BF-12: at 1, 9,600,000 is needed against 9,596,160. At 1.0002, 9,598,080.39 is."""
    story = called("JPY: 10000000", "leverage: 1")
    assert owed(story) == "3840"
    story.play("[{leverage: {account: a, value: 1.0002}}, {portfolio: a, expect: {margin_call: '~1921'}}]")
    story.play("- leverage: {account: a, value: 2}")
    assert owed(story) == "0"


def test_the_call_cancels_new_orders_and_the_deadline_the_rest():
    """BF-12: until 18:00 the position needs 5,000,000; then 5,200,000, against 5,100,000 less 4,000."""
    story = Cfd("17:00").holder("JPY: 5100000")
    story.rest("buy", 1, 9_900_000)
    story.play("""
    - order: {id: new, account: a, side: buy, qty: 0.01, price: 9000000}
    - order: {id: closing, account: a, side: sell, qty: 1, price: 11000000}
    - price: {asset: BTC, value: 10400000}
    - advance: 1h
    - {get_order: new, expect: {status: cancelled, rule: BF-12}}
    - advance: 2026-03-03T16:59:59+09:00
    - {get_order: closing, expect: {status: open}}
    - advance: 1s
    - {get_order: closing, expect: {status: cancelled, rule: BF-12}}
    - {portfolio: a, expect: {positions: {BTC-CFD/JPY: 0}, margin_call: 0}}
    """)
    story.audit()


@pytest.mark.parametrize(("side", "safe", "failing"), [("buy", 6_666_668, 6_666_667), ("sell", 11_999_999, 12_000_000)])
def test_the_liquidation_price_is_the_first_at_which_the_account_is_sold_out(side, safe, failing):
    """BF-13: long, P - 5,000,000 <= P / 4, with the margin rounded up; short, 15,000,000 - P <= P / 4."""
    story = Cfd(waive=["price"]).holder("JPY: 5000000", side=side)
    story.play(
        f"[{{call: {{ListPositions: {{account: a}}}}, expect: {{positions: [{{liquidation_price: {failing}}}]}}}}]"
    )
    assert story.move(safe).notices("a") == []
    assert story.move(failing).notices("a")[0] == ("liquidation_started", "BF-13")


def test_spot_alone_can_sell_an_account_out_and_the_ratio_leaves_orders_aside():
    """BF-13: 5,000,000 is half of what 1 needs at a spot of 20,000,000."""
    story = Cfd(waive=["divergence"]).holder("JPY: 5000000")
    story.rest("buy", 1, 9_900_000)
    story.play("""
    - order: {id: stop, account: a, side: sell, qty: 1, stop: 9000000}
    - price: {asset: BTC, value: 19999998}
    - call: {ListAccountsAtRisk: {limit: 1}}
      expect: {accounts: [{account: a, required_margin: 9999999, liquidation_equity: 4999999.5, liquidating: false}]}
    - price: {asset: BTC, value: 20000000}
    - {get_order: stop, expect: {status: cancelled, rule: BF-13}}
    - {portfolio: a, expect: {positions: {BTC-CFD/JPY: 0}, balances: {JPY: 4900000}}}
    """)


def test_a_sell_out_goes_on_to_the_end_at_most_once_a_second_whatever_is_paid_in():
    """BF-13, C-17: 0.4 goes at 6,500,000 and 0.6 at 6,600,000, for losses of 1,400,000 and 2,040,000."""
    story = Cfd(waive=["price"]).holder("JPY: 5000000")
    story.rest("buy", "0.4", 6_500_000)
    story.move(6_600_000).play("""
    - deposit: {account: a, asset: JPY, amount: 10000000}
    - {order: {id: x, account: a, side: sell, qty: 0.6, price: 7000000}, expect: {status: rejected, rule: BF-13}}
    - {order: {id: s, account: a, side: sell, qty: 1, stop: 6000000}, expect: {status: rejected, rule: BF-13}}
    - order: {id: b, account: n, side: buy, qty: 5, price: 6600000}
    - {portfolio: a, expect: {positions: {BTC-CFD/JPY: 0.6}}}
    - advance: 1s
    - {portfolio: a, expect: {positions: {BTC-CFD/JPY: 0}, balances: {JPY: 11560000}}}
    - {order: {id: y, account: a, side: buy, qty: 0.01, price: 6000000}, expect: {status: open}}
    - notices: a
      expect:
        notices:
          - {kind: liquidation_started, rule: BF-13, equity: 1600000, required: 3300000}
          - {kind: liquidation_step, quantity: 0.4, price: 6500000}
          - {kind: liquidation_step, quantity: 0.6, price: 6600000}
          - {kind: liquidation_ended}
    """)


def test_a_forced_order_may_be_larger_than_the_maximum_and_a_deficit_blocks_withdrawals():
    """C-17, BF-10: 150 lose 5,100,000 each, which is 15,000,000 more than the deposit."""
    story = Cfd(waive=["price", "divergence"]).holder("JPY: 750000000", 100)
    story.take("a", "buy", 50, 10_000_000)
    story.rest("buy", 100, 4_900_000)
    story.rest("buy", 100, 4_900_000)
    story.move(6_000_000).play("""
    - {portfolio: a, expect: {positions: {BTC-CFD/JPY: 0}, balances: {JPY: -15000000}}}
    - {withdraw: {account: a, asset: JPY, amount: 1}, expect: {status: rejected, rule: BF-10}}
    """)
    assert story.notices("a")[-1] == ("deficit", "BF-13")
    story.audit()


@pytest.mark.parametrize(("stop", "go"), [("halt: {}", "resume: {}"), ("advance: 1m", "advance: 10m")])
def test_a_sell_out_waits_for_a_halt_or_maintenance_to_end(stop, go):
    """C-17, BF-3."""
    story = Cfd("03:59", waive=["divergence"]).holder("JPY: 5000000")
    story.rest("buy", 1, 9_900_000)
    story.play(f"""
    - {stop}
    - price: {{asset: BTC, value: 20000000}}
    - {{call: {{GetPortfolio: {{account: a}}}}, expect: {{liquidating: true, positions: [{{quantity: 1}}]}}}}
    - {go}
    - {{portfolio: a, expect: {{positions: {{BTC-CFD/JPY: 0}}}}}}
    """)


def test_one_sell_out_sets_off_the_next():
    """BF-13: `b` has 1,800,000 at 6,600,000, but `a`'s sale at 6,300,000 leaves it 1,500,000, under 1,650,000."""
    story = Cfd(waive=["price"]).holder("JPY: 5000000").holder("JPY: 5200000", name="b")
    story.rest("buy", 1, 6_300_000)
    story.rest("buy", 1, 6_280_000)
    story.move(6_600_000).play("""
    - {portfolio: a, expect: {balances: {JPY: 1300000}}}
    - {portfolio: b, expect: {balances: {JPY: 1480000}, positions: {BTC-CFD/JPY: 0}}}
    """)
