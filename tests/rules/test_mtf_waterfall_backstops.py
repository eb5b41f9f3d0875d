"""The Equity Protection Process's last stages: assignment, covered liquidation and auto-deleveraging.

Unless a test says otherwise `a` is long 1 from 50,000 on 1,000 USD. At a mark P its equity is P - 49,000, its
maintenance margin (MM) is P / 200, and its zero-equity price (ZEP) is 49,000.
"""

import pytest

from support.mtf import ETHER, FUTURE, INVERSE, holds, long_one, move, mtf, notices, steps, trade


def test_assignment_goes_in_order_of_signing_up_within_each_size_and_margin():
    """MT-19: 98.2 USD is the initial margin of 0.2 at 49,100. The member's own account is passed over."""
    story = long_one()
    story.play("""
    - account: {id: a2, member: a, deposit: {USD: 10000}, assignment: {PF_XBTUSD: 1}}
    - account: {id: poor, deposit: {USD: 98.2}, assignment: {PF_XBTUSD: 1}}
    - account: {id: small, deposit: {USD: 10000}, assignment: {PF_XBTUSD: 0.3}}
    - account: {id: large, deposit: {USD: 10000}, assignment: {PF_XBTUSD: 9}}
    - account: {id: late, deposit: {USD: 10000}, assignment: {PF_XBTUSD: 9}}
    - price: {asset: BTC, value: 49100}
    """)
    for name, size in {"a2": 0, "poor": 0.2, "small": 0.3, "large": 0.5, "late": 0, "m": -1}.items():
        holds(story, name, f"positions: {{PF_XBTUSD: {size}}}")
    assert notices(story, "small") == [{"kind": "assigned", "rule": "MT-19", "price": "49000", "quantity": "0.3"}]


def test_a_takers_margin_must_also_bear_a_price_worse_than_the_mark():
    """MT-19: at 48,000 each unit needs 480, and loses 1,000."""
    story = long_one()
    story.play("- account: {id: d, deposit: {USD: 740}, assignment: {PF_XBTUSD: 1}}")
    move(story, 48000)
    holds(story, "d", "positions: {PF_XBTUSD: 0.5}, equity: 240")


def test_an_isolated_account_cannot_sign_up_for_another_instrument():
    """MT-14, MT-19."""
    mtf().play(f"""
    - account: {{id: d, isolated_symbol: {FUTURE}, assignment: {{PF_XBTUSD: 1}}}}
      expect: {{status: rejected}}
    """)


@pytest.mark.parametrize(
    ("ask", "fund", "rule"),
    [(49999, 3362, "MT-20"), (49999, 3361.99, "MT-21"), (None, 9000, "MT-21")],
)
def test_a_covered_order_needs_a_market_and_an_insurance_fund_for_its_worst_case(ask, fund, rule):
    """MT-20: 5% under a bid of 48,040 is 45,638, which is 3,362 under the ZEP."""
    story = long_one(fund=fund, bid=48040)
    if ask:
        story.play(f"- order: {{id: ask, account: n, side: sell, qty: 0.01, price: {ask}}}")
    move(story, 49100)
    assert steps(story, "a")[-1][:2] == (rule, "1")


@pytest.mark.parametrize(("ask", "rule"), [(49979, "MT-20"), (49980, "MT-21")])
def test_a_spread_of_exactly_four_percent_is_too_wide(ask, rule):
    """MT-20: 48,020 to 49,980 is 1,960, on a mid of 49,000."""
    story = long_one(fund=9000, bid=48020)
    story.play(f"- order: {{id: ask, account: n, side: sell, qty: 0.01, price: {ask}}}")
    move(story, 49100)
    assert steps(story, "a")[-1][:2] == (rule, "1")


def test_a_covered_order_reaches_five_percent_and_the_insurance_fund_pays_its_loss():
    """MT-20: 0.1 x 1,000 and 0.1 x 3,400."""
    story = long_one(fund=9000)
    story.play("""
    - order: {id: best, account: n, side: buy, qty: 0.1, price: 48000}
    - order: {id: edge, account: n, side: buy, qty: 0.1, price: 45600}
    - order: {id: past, account: n, side: buy, qty: 1, price: 45599}
    - order: {id: ask, account: n, side: sell, qty: 0.01, price: 49000}
    - price: {asset: BTC, value: 49100}
    - {portfolio: liquidity-pool, expect: {balances: {USD: 8560}}}
    - notices: a
      expect:
        notices:
        - {kind: liquidation_started, rule: MT-16, equity: 100, required: 245.5}
        - {kind: liquidation_step, rule: MT-18, stage: full, quantity: 0}
        - {kind: liquidation_step, rule: MT-20, stage: covered, quantity: 0.2, price: 46800, fee: 0}
        - {kind: liquidation_step, rule: MT-21, stage: unwind, quantity: 0.8, price: 49000, fee: 0}
        - {kind: liquidation_ended, rule: MT-16}
        - {kind: made_good, rule: MT-20, amount: 440, asset: USD}
    """)


def test_collateral_is_converted_before_the_insurance_fund_pays():
    """MT-14, MT-20. 0.5 ETH counts for 980, so the ZEP is 49,020. It sells for 1,000, of the 1,500 lost."""
    story = mtf()
    story.play("- account: {id: a, deposit: {ETH: 0.5}}")
    trade(story, "a", "m", 1)
    story.play("""
    - deposit: {account: liquidity-pool, asset: USD, amount: 9000}
    - order: {id: bid, account: n, side: buy, qty: 1, price: 48500}
    - order: {id: ask, account: n, side: sell, qty: 0.01, price: 49500}
    - price: {asset: BTC, value: 49100}
    - {portfolio: a, expect: {balances: {USD: 0, ETH: 0}}}
    - {portfolio: liquidity-pool, expect: {balances: {USD: 8500}}}
    """)


def test_the_unwind_ranks_by_equity_over_all_of_an_accounts_notional():
    """MT-21. At 49,100 `b` has 2,900 on 49,100; `c` has 5,900 on that and 200,000 of ETH, which is less."""
    story = mtf(a=1000, b=2000, c=5000)
    trade(story, "a", "b", 1)
    trade(story, "m", "c", 1)
    trade(story, "c", "m", 100, 2000, ETHER)
    story.play("- order: {id: exit, account: c, side: buy, qty: 1, price: 40000, reduce_only: true}")
    move(story, 49100)
    holds(story, "b", "positions: {PF_XBTUSD: -1}")
    holds(story, "c", "positions: {PF_XBTUSD: 0, PF_ETHUSD: 100}, balances: {USD: 6000}")
    assert notices(story, "c") == [{"kind": "unwound", "rule": "MT-21", "price": "49000", "quantity": "1"}]
    story.play("- {get_order: exit, expect: {status: cancelled, rule: C-10}}")


def test_a_gap_through_zero_equity_costs_the_counterparty_and_not_the_insurance_fund():
    """MT-21."""
    story = long_one(fund=1000)
    move(story, 40000)
    holds(story, "a", "balances: {USD: 0}")
    holds(story, "m", "balances: {USD: 1000001000}")
    holds(story, "liquidity-pool", "balances: {USD: 1000}")


def test_the_insurance_fund_takes_no_position_while_an_assignment_is_making_a_counterparty():
    """MT-19, MT-21: `a` and `b` fail together, on opposite sides; `d` takes over `b`, and so is there for `a`."""
    story = mtf(b=1500, a=1500)
    trade(story, "a", "b", 1)
    for name in "ab":
        trade(story, name, "m", 10, 2000, ETHER)
    story.play("""
    - account: {id: d, deposit: {USD: 100000}, assignment: {PF_XBTUSD: 1}}
    - price: {asset: ETH, value: 1850}
    """)
    for name in ("a", "b", "liquidity-pool"):
        holds(story, name, "positions: {PF_XBTUSD: 0, PF_ETHUSD: 0}, balances: {USD: 0}")


def test_cancelling_a_liquidation_trade_returns_its_fee():
    """C-15, MT-18."""
    story = long_one(bid=49200)
    move(story, 49100)
    move(story, 50000)
    story.play("- bust: {order: bid}")
    holds(story, "a", "positions: {PF_XBTUSD: 1}, balances: {USD: 1000}")
    holds(story, "liquidity-pool", "balances: {USD: 0}")
    story.audit()


def test_cancelling_a_covered_trade_repays_the_insurance_fund():
    """C-15, MT-20."""
    story = long_one(fund=9000, bid=48500)
    story.play("- order: {id: ask, account: n, side: sell, qty: 0.01, price: 49500}")
    move(story, 49100)
    holds(story, "liquidity-pool", "balances: {USD: 8500}")
    move(story, 50000)
    story.play("- bust: {order: bid}")
    holds(story, "a", "positions: {PF_XBTUSD: 1}, balances: {USD: 1000}")
    holds(story, "liquidity-pool", "balances: {USD: 9000}")
    story.audit()


def test_what_rounding_alone_leaves_owing_is_given_back_and_is_no_deficit():
    """C-2, MT-21. The ZEP of 3 contracts on 0.00002 BTC is 37,500, and each loses 0.0000066667 there."""
    story = mtf(INVERSE, a="0.00002", b=1)
    for seller in "mnb":
        trade(story, "a", seller, 1)
    move(story, 37600)
    holds(story, "a", "positions: {PI_XBTUSD: 0}, balances: {BTC: 0}")
    assert notices(story, "a", "deficit") == []
    story.audit()
