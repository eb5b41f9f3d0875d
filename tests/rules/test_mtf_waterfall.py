"""The Equity Protection Process, worked out from the rule: its start, and partial and full liquidation.

Unless a test says otherwise `a` is long 1 from 50,000 on 1,000 USD. At a mark P its equity is P - 49,000, its
maintenance margin (MM) is P / 200, and its zero-equity price (ZEP) is 49,000.
"""

import pytest

from kaisho.v1 import operator_pb2, prices_pb2
from support.mtf import ETHER, INVERSE, PERPETUAL, holds, long_one, move, mtf, notices, steps, trade


@pytest.mark.parametrize(
    ("price", "rules"), [("49000", []), ("48999.99", ["MT-17"]), ("48877.2", ["MT-17"]), ("48877.19", ["MT-18"])]
)
def test_the_stage_depends_on_which_side_of_each_level_equity_is(price, rules):
    """MT-16 to MT-18. On 1,245, equity equals MM at 49,000, and half of MM at 48,755 / 0.9975 = 48,877.193."""
    story = mtf(a=1245)
    trade(story, "a", "m", 1)
    story.play("- order: {id: bid, account: n, side: buy, qty: 5, price: 48800}")
    move(story, price)
    assert [step[0] for step in steps(story, "a")] == rules


def test_equity_exactly_at_the_threshold_is_still_partial():
    """MT-17: on 1,122.5, equity at 49,000 is 122.5, half of 245."""
    story = mtf(a=1122.5)
    trade(story, "a", "m", 1)
    move(story, 49000)
    assert steps(story, "a") == [("MT-17", "0", "0", "0")]


def test_the_process_cancels_every_order_of_the_account_and_none_of_its_members_others():
    """MT-16."""
    story = long_one()
    story.play("""
    - account: {id: a2, member: a, deposit: {USD: 1000}}
    - order: {id: closing, account: a, side: sell, qty: 1, price: 51000}
    - order: {id: stop, account: a, side: sell, qty: 1, stop: 40000}
    - order: {id: other, account: a2, side: buy, qty: 1, price: 49100}
    - price: {asset: BTC, value: 49100}
    - {get_order: closing, expect: {status: cancelled, rule: MT-16}}
    - {get_order: stop, expect: {status: cancelled, rule: MT-16}}
    - {get_order: other, expect: {status: open, filled: 0}}
    - {portfolio: a, expect: {positions: {PF_XBTUSD: 0}, balances: {USD: 0}}}
    - {portfolio: a2, expect: {positions: {PF_XBTUSD: 0}, balances: {USD: 1000}}}
    """)


def test_partial_steps_are_a_tenth_of_the_first_size_every_ten_seconds_until_it_is_gone():
    """MT-17: each sells 0.1 at the mark for a fee of 200 x 0.1, which leaves equity at 200 / 246 of MM."""
    story = long_one(bid=49200)
    move(story, 49200)
    for wait, left in (("9s", 0.9), ("1s", 0.8), ("79s", 0.1), ("1s", 0)):
        story.play(f"- advance: {wait}")
        holds(story, "a", f"positions: {{PF_XBTUSD: {left}}}")
    assert steps(story, "a") == [("MT-17", "0.1", "49200", "20")] * 10
    holds(story, "a", "balances: {USD: 0}")
    holds(story, "liquidity-pool", "balances: {USD: 200}")


def test_a_step_is_rounded_up_to_a_lot():
    """MT-17: a tenth of 0.0011 is 0.00011."""
    story = mtf(a=1.1)
    trade(story, "a", "m", 0.0011)
    story.play("- order: {id: bid, account: n, side: buy, qty: 5, price: 49200}")
    move(story, 49200)
    assert steps(story, "a") == [("MT-17", "0.0002", "49200", "0.04")]


@pytest.mark.parametrize(
    ("bid", "step", "equity"),
    [
        (48999, ("0", "0", "0"), 200),
        (49000, ("0.1", "49000", "0"), 180),
        (49700, ("0.1", "49700", "20"), 230),
    ],
)
def test_the_partial_fee_takes_the_gain_over_zero_equity_up_to_the_mark(bid, step, equity):
    """MT-17. A fill 500 over the mark frees 50, and 230 is over the 221.4 that 0.9 needs, which ends the process."""
    story = long_one(bid=bid)
    move(story, 49200)
    assert steps(story, "a") == [("MT-17", *step)]
    holds(story, "a", f"equity: {equity}")
    assert len(notices(story, "a", "liquidation_ended")) == (equity == 230)


@pytest.mark.parametrize(("ask", "fee"), [(50850, "15"), (50700, "20")])
def test_a_shorts_partial_fee_is_the_mirror_image(ask, fee):
    """MT-17: the ZEP is 51,000, and the fee runs to it from the greater of the fill and the mark of 50,800."""
    story = mtf(a=1000)
    trade(story, "m", "a", 1)
    story.play(f"- order: {{id: ask, account: n, side: sell, qty: 5, price: {ask}}}")
    move(story, 50800)
    assert steps(story, "a") == [("MT-17", "0.1", str(ask), fee)]


def test_a_fee_factor_scales_the_partial_fee():
    """MT-17: a quarter of 20."""
    story = mtf(a=1000, changes={"waterfall": {"partial": {"fee_factor": "25%"}}})
    trade(story, "a", "m", 1)
    story.play("- order: {id: bid, account: n, side: buy, qty: 5, price: 49200}")
    move(story, 49200)
    assert steps(story, "a") == [("MT-17", "0.1", "49200", "5")]


def test_dropping_a_tier_ends_a_partial_liquidation():
    """MT-15, MT-17. 25 at 48,000 need 5,000 + 2,000 and have 6,500, so the ZEP is 47,740.

    Selling 2.5 costs 650. That leaves 5,850, and 22.5 need only 5,000 + 800.
    """
    story = mtf(a=56500)
    trade(story, "a", "m", 25)
    story.play("- order: {id: bid, account: n, side: buy, qty: 25, price: 48000}")
    move(story, 48000)
    story.play("- advance: 1m")
    holds(story, "a", "positions: {PF_XBTUSD: 22.5}, equity: 5850, required_margin: 5800")


def test_a_deposit_ends_a_partial_liquidation_and_a_second_starts_from_the_new_size():
    """MT-17: 180 + 41.4 is the MM of 0.9 at 49,200."""
    story = long_one(bid=49200)
    move(story, 49200)
    story.play("[{deposit: {account: a, asset: USD, amount: 41.4}}, {advance: 30s}]")
    move(story, 49190)
    assert [step[1] for step in steps(story, "a")] == ["0.1", "0.09"]


def test_breaking_the_threshold_between_steps_liquidates_in_full_at_once():
    """MT-17, MT-18: the fee is 0.25% of 0.9 x 49,150 = 110.5875, of the 135 gained."""
    story = long_one(bid=49150)
    move(story, 49200)
    move(story, 49100)
    assert steps(story, "a") == [("MT-17", "0.1", "49150", "15"), ("MT-18", "0.9", "49150", "110.5875")]
    holds(story, "a", "balances: {USD: 24.4125}")


def test_a_halt_pauses_the_steps_and_they_resume_while_others_may_only_post():
    """MT-8, MT-17, C-17."""
    story = long_one(bid=49200)
    move(story, 49200)
    story.play("""
    - halt: {}
    - advance: 45s
    - {portfolio: a, expect: {positions: {PF_XBTUSD: 0.9}}}
    - resume: {}
    - {book: {}, expect: {state: post_only}}
    - {portfolio: a, expect: {positions: {PF_XBTUSD: 0.8}}}
    - advance: 10s
    - {portfolio: a, expect: {positions: {PF_XBTUSD: 0.7}}}
    """)


@pytest.mark.parametrize(("price", "left"), [(50000, 1), (49100, 0)])
def test_a_halted_account_is_judged_at_the_price_on_reopening(price, left):
    """MT-16: however far it fell meanwhile."""
    story = long_one()
    story.play("[{halt: {}}, {price: {asset: BTC, value: 40000}}, {advance: 1m}]")
    holds(story, "a", "positions: {PF_XBTUSD: 1}, equity: -9000")
    move(story, price)
    story.play("- resume: {}")
    holds(story, "a", f"positions: {{PF_XBTUSD: {left}}}")


@pytest.mark.parametrize("records", range(1, 11))
def test_a_halt_at_any_moment_of_the_process_changes_nothing_but_its_timing(records):
    """MT-16 to MT-21: 0.2 to the book, 0.3 assigned, 0.1 covered at a loss of 50, and 0.4 unwound.

    The fund has just enough for one worst case: (49,000 - 46,075) x 0.5 = 1,462.5.
    """
    story = long_one(fund=1462.5)
    story.play("""
    - account: {id: d, deposit: {USD: 10000}, assignment: {PF_XBTUSD: 0.3}}
    - order: {id: near, account: n, side: buy, qty: 0.2, price: 49000}
    - order: {id: far, account: n, side: buy, qty: 0.1, price: 48500}
    - order: {id: ask, account: n, side: sell, qty: 0.01, price: 49500}
    """)
    venue = story.venue
    fall = prices_pb2.SubmitPricesRequest(prices=[{"asset": "BTC", "value": "49100"}])
    venue.submit("funding", venue.envelope(fall))
    venue.run("funding")
    for turn in range(records - 1):
        venue.run("matching-0" if turn % 2 else "risk")
    venue.call(operator_pb2.HaltRequest(symbol=PERPETUAL))
    story.play("- resume: {}")
    assert steps(story, "a") == [
        ("MT-18", "0.2", "49000", "0"),
        ("MT-19", "0.3", "49000", "0"),
        ("MT-20", "0.1", "48500", "0"),
        ("MT-21", "0.4", "49000", "0"),
    ]
    holds(story, "liquidity-pool", "balances: {USD: 1412.5}")
    story.audit()


@pytest.mark.parametrize(
    ("bid", "step"), [(49001, ("MT-18", "1", "49001", "0.5")), (49000, ("MT-21", "1", "49000.5", "0"))]
)
def test_the_limit_is_rounded_in_the_accounts_favour_and_the_unwind_price_is_not(bid, step):
    """MT-16, MT-18, MT-21: on 999.5 the ZEP is 49,000.5. The fee is no more than the 0.5 gained."""
    story = mtf(a=999.5)
    trade(story, "a", "m", 1)
    story.play(f"- order: {{id: bid, account: n, side: buy, qty: 5, price: {bid}}}")
    move(story, 49100)
    assert steps(story, "a")[-1] == step
    holds(story, "a", "balances: {USD: 0}")


def test_what_the_full_order_saved_stays_with_the_member_through_the_unwind():
    """MT-13, MT-18: 0.4 at 49,500 gains 200 and pays 49.5, and no trading fee. Opening cost 25."""
    story = mtf(fees=True, a=1025)
    trade(story, "a", "m", 1)
    story.play("- order: {id: bid, account: n, side: buy, qty: 0.4, price: 49500}")
    move(story, 49100)
    assert steps(story, "a") == [("MT-18", "0.4", "49500", "49.5"), ("MT-21", "0.6", "49000", "0")]
    holds(story, "a", "balances: {USD: 150.5}")
    holds(story, "m", "balances: {USD: 1000000590}")
    holds(story, "n", "balances: {USD: 999999996.04}")


def test_the_full_fee_is_at_the_lowest_tiers_rate_whatever_the_size():
    """MT-18: 0.25% of 100 x 49,300."""
    story = mtf(a=150000)
    trade(story, "a", "m", 100)
    story.play("- order: {id: bid, account: n, side: buy, qty: 100, price: 49300}")
    move(story, 48600)
    assert steps(story, "a") == [("MT-18", "100", "49300", "12325")]


def test_an_inverse_short_skips_the_partial_stage_and_pays_in_coin():
    """MT-17, MT-18. Short 100,000 from 50,000 on 0.4 BTC: equity is 100,000 / P - 1.6, and MM 1,000 / P.

    They meet at 61,875. The ZEP is 62,500, and buying at 62,000 leaves 0.01290322, less 0.5% of 1.61290323.
    """
    story = mtf(INVERSE, a=0.4)
    trade(story, "m", "a", 100000)
    story.play("- order: {id: ask, account: n, side: sell, qty: 100000, price: 62000}")
    move(story, 61874.5)
    assert steps(story, "a") == []
    move(story, 61875.5)
    assert steps(story, "a") == [("MT-18", "100000", "62000", "0.00806452")]
    holds(story, "a", "balances: {BTC: 0.0048387}")
    holds(story, "liquidity-pool", "balances: {BTC: 0.00806452}")


def test_an_inverse_position_is_never_covered():
    """MT-20, MT-21: long 100,000 from 50,000 on 0.5 BTC has a ZEP of 40,000."""
    story = mtf(INVERSE, a=0.5)
    trade(story, "a", "m", 100000)
    story.play("""
    - deposit: {account: liquidity-pool, asset: BTC, amount: 100}
    - order: {id: bid, account: n, side: buy, qty: 100000, price: 39900}
    - order: {id: ask, account: n, side: sell, qty: 1, price: 40100}
    - price: {asset: BTC, value: 40100}
    """)
    assert steps(story, "a") == [("MT-18", "0", "0", "0"), ("MT-21", "100000", "40000", "0")]
    holds(story, "m", "balances: {BTC: 100000.5}")


def test_positions_share_equity_by_their_maintenance_margin():
    """MT-16. Long 1 BTC at 48,000 and short 8 ETH at 2,000 need 240 and 80, so equity of 100 splits 75 to 25."""
    story = mtf(a=2100)
    trade(story, "a", "m", 1)
    trade(story, "m", "a", 8, 2000, ETHER)
    move(story, 48000)
    assert sorted(steps(story, "a")[2:]) == [("MT-21", "1", "47925", "0"), ("MT-21", "8", "2003.125", "0")]
    holds(story, "a", "balances: {USD: 0}")


def test_a_partial_step_takes_a_tenth_of_every_position():
    """MT-17: equity of 200 splits 150 to 50, for ZEPs of 47,850 and 2,006.25."""
    story = mtf(a=2200)
    trade(story, "a", "m", 1)
    trade(story, "m", "a", 8, 2000, ETHER)
    story.play("""
    - order: {id: bid, account: n, side: buy, qty: 1, price: 48000}
    - order: {id: ask, account: n, side: sell, qty: 8, price: 2000, symbol: PF_ETHUSD}
    - price: {asset: BTC, value: 48000}
    """)
    assert sorted(steps(story, "a")) == [("MT-17", "0.1", "48000", "15"), ("MT-17", "0.8", "2000", "5")]
