"""C-19, with C-12 and C-15, against traders who mean harm. The scenario files show the plain cases."""

from fractions import Fraction

import pytest
from hypothesis import given
from hypothesis import strategies as st

from kaisho_domain import money
from kaisho_domain.events.instructions import Budget
from kaisho_matching.budgets import affordable
from support import Story
from support.mtf import CALL, holds, mtf, trade


def long_one(**changes):
    """`a` is long 1 at 50,000 on 1,000 of equity, and the insurance fund has 100,000."""
    story = mtf(a=1000, **changes)
    story.play("- deposit: {account: liquidity-pool, asset: USD, amount: 100000}")
    trade(story, "a", "m", 1)
    return story


def fund_is_whole(story):
    assert Fraction(story.play("- portfolio: liquidity-pool")["balances"]["USD"]) >= 100_000
    story.audit()


def test_an_amendment_cannot_give_away_what_another_order_could_lose():
    story = long_one()
    story.play("""
    - order: {id: first, account: a, side: sell, qty: 0.5, price: 48200}
    - order: {id: second, account: a, side: sell, qty: 0.5, price: 50100}
    - amend: {id: second, price: 48200}
      expect: {status: rejected}
    - order: {id: take, account: n, side: buy, qty: 1, price: 48200, tif: ioc}
      expect: {filled: 0.5}
    """)
    fund_is_whole(story)


def test_a_withdrawal_leaves_what_an_order_could_lose_until_that_is_cancelled():
    story = long_one()
    story.play("""
    - order: {id: gift, account: a, side: sell, qty: 1, price: 49700}
    - withdraw: {account: a, asset: USD, amount: 700.00000001}
      expect: {status: rejected}
    - cancel: gift
    - withdraw: {account: a, asset: USD, amount: 700.00000001}
      expect: {status: ok}
    """)


def test_a_stop_that_fires_is_checked_like_a_new_order():
    story = long_one()
    story.play("""
    - order: {id: bid, account: n, side: buy, qty: 1, price: 40000}
    - order: {id: stop, account: a, side: sell, qty: 1, stop: 50000, trigger_reference: last}
      expect: {status: rejected, rule: MT-15, filled: 0}
    """)
    fund_is_whole(story)


def test_a_sweep_opens_a_position_for_an_account_that_has_the_margin():
    story = mtf(a=100_000)
    trade(story, "a", "m", 1)
    story.play("""
    - order: {id: plain, account: a, side: sell, qty: 1, price: 50002}
    - order: {id: closing, account: a, side: sell, qty: 1, price: 50001, reduce_only: true}
    - order: {id: sweep, account: n, side: buy, qty: 2, price: 50002, tif: ioc}
      expect: {filled: 2}
    """)
    holds(story, "a", "positions: {PF_XBTUSD: -1}")


def test_a_market_order_in_an_auction_is_cancelled_once_its_fee_cannot_be_paid():
    story = mtf(a=2000, fees=True)
    story.play("""
    - auction: {}
    - order: {id: buy, account: a, side: buy, qty: 1}
    - withdraw: {account: a, asset: USD, amount: 2000}
      expect: {}
    - order: {id: sell, account: n, side: sell, qty: 1, price: 50000}
    - resume: {}
    - get_order: buy
      expect: {status: cancelled, filled: 0}
    """)
    story.audit()


def test_a_market_order_in_an_auction_trades_when_the_account_can_bear_the_price():
    story = long_one()
    story.play("""
    - auction: {}
    - order: {id: sale, account: a, side: sell, qty: 1}
    - order: {id: bid, account: n, side: buy, qty: 1, price: 49600}
    - resume: {}
    - get_order: sale
      expect: {fills: [[49600, 1]]}
    """)
    holds(story, "a", "balances: {USD: 600}")


def test_two_bids_for_an_option_cannot_share_one_premium():
    story = mtf(CALL, a=3000)
    story.play("""
    - list: {}
    - order: {id: first, account: a, side: buy, qty: 1, price: 2000}
    - order: {id: second, account: a, side: buy, qty: 1, price: 2000}
      expect: {status: rejected, rule: MT-12}
    """)


def spot(tick=1, lot=1, **changes):
    story = Story("basic", "ABC/USD", **changes)
    story.play(f"""
    - list: {{base: ABC, quote: USD, tick: {tick}, lot: {lot}}}
    - account: {{id: a, deposit: {{USD: 100000, ABC: 1000}}}}
    - account: {{id: b, deposit: {{USD: 100000, ABC: 1000}}}}
    - account: {{id: c, deposit: {{ABC: 1000}}}}
    """)
    return story


def test_the_fee_on_a_sale_of_dust_leaves_no_debt():
    """The proceeds round down to nothing, and the fee would round up to 0.00000001."""
    fees = {"rule": "F-1", "tiers": [{"volume": 0, "maker": "1bp", "taker": "1bp"}]}
    story = spot("0.00001", "0.00001", fees=fees)
    trade(story, "a", "c", "0.00001", "0.00001")
    holds(story, "c", "balances: {USD: 0, ABC: 999.99999}")
    story.audit()


def test_a_stop_does_not_fire_on_the_price_that_a_cancelled_trade_uncovers():
    story = spot()
    trade(story, "a", "b", 1, 100)
    slip = trade(story, "a", "b", 1, 200)
    story.play(f"""
    - order: {{id: stop, account: c, side: sell, qty: 1, stop: 150}}
    - bust: {{order: {slip}}}
    - {{get_order: stop, expect: {{status: waiting}}}}
    - order: {{id: bid, account: a, side: buy, qty: 1, price: 90}}
    """)
    trade(story, "a", "b", 1, 101)
    story.play("- {get_order: stop, expect: {fills: [[90, 1]]}}")


def test_a_self_trade_that_moved_no_money_can_be_cancelled_as_it_is_forgotten():
    story = mtf(changes={"limits": {"cancellable_trades": 1}})
    story.play("""
    - order: {id: sell, account: m, side: sell, qty: 1, price: 50000, stp: none}
    - order: {id: buy, account: m, side: buy, qty: 1, price: 50000, stp: none}
      expect: {status: filled}
    - bust: {order: buy}
    """)
    trade(story, "m", "n", 1)
    holds(story, "m", "positions: {PF_XBTUSD: 1}")
    story.audit()


@pytest.mark.parametrize("rate", [Fraction(0), Fraction(1, 10**8), Fraction(7, 10_000), Fraction(1)])
@given(cash=st.integers(0, 10**26), price=st.integers(1, 10**20), lot=st.sampled_from([1, 3, 10**4, 10**8]))
def test_a_market_buy_gets_the_most_lots_that_its_cash_covers(rate, cash, price, lot):
    """C-4."""
    quantity = affordable(Budget(cash, rate, in_full=True), price, lot)
    assert quantity % lot == 0
    assert money.purchase_cost(price, quantity, rate) <= cash < money.purchase_cost(price, quantity + lot, rate)
