"""Margin accounts, requirements and positions on `cf-mtf`, worked out from the rule."""

import json
from fractions import Fraction

import pytest

from kaisho_domain import money
from kaisho_rulebook.loading import from_json, load
from support.mtf import ETHER, FUTURE, INVERSE, holds, mtf, notices, trade
from support.story import shared_file


def test_the_linear_tiers_are_the_published_ones():
    """MT-15."""
    published = json.loads(shared_file("pf-xbtusd-instrument.json").read_text(), parse_float=Fraction)
    rules = from_json(load("cf-mtf")).tiered_margin
    assert [
        (tier.notional // money.ONE, tier.initial, tier.initial * rules.maintenance) for tier in rules.tiers["linear"]
    ] == [tuple(level.values()) for level in published["instrument"][0]["marginLevels"]]


@pytest.mark.parametrize(
    ("symbol", "size", "needed"),
    [
        ("PF_XBTUSD", 20, 5000),
        ("PF_XBTUSD", 20.0001, 5000.05),
        ("PF_XBTUSD", 1200, 4_690_000),
        (INVERSE, 500_000, 0.1),
        (INVERSE, 500_001, 0.1000004),
        (INVERSE, 60_000_000, 163.5),
    ],
)
def test_margin_is_summed_tier_by_tier(symbol, size, needed):
    """MT-15. Initial margin on 60M linear is 10 + 40 + 80 + 250 + 2,000 + 4,000 + 3,000 thousand.

    On 60M inverse it is 10 + 20 + 120 + 300 + 900 + 2,000 + 9,000 + 4,000 thousand, which is 327 BTC.
    """
    story = mtf(symbol)
    trade(story, "n", "m", size)
    holds(story, "n", f"required_margin: {needed}")
    holds(story, "m", f"required_margin: {needed}")


def test_contracts_on_one_underlying_need_the_greater_side_and_others_add():
    """MT-15: long 2 and short 3 BTC need what 3 do; 10 ETH need 100 more. A hedge then costs nothing."""
    story = mtf(a=1700)
    trade(story, "a", "m", 2)
    trade(story, "m", "a", 3, symbol=FUTURE)
    trade(story, "a", "m", 10, 2000, ETHER)
    holds(story, "a", "required_margin: 850")
    story.play("""
    - order: {id: hedge, account: a, side: buy, qty: 1, price: 50000}
    - {order: {id: more, account: a, side: buy, qty: 0.0001, price: 50000}, expect: {status: rejected, rule: MT-15}}
    """)


def test_orders_are_margined_by_side_at_the_mark():
    """MT-15, C-6: a bid far under the mark needs as much as one at it, and an offer needs nothing more."""
    mtf(a=500).play("""
    - order: {id: bid, account: a, side: buy, qty: 1, price: 25000}
    - order: {id: ask, account: a, side: sell, qty: 1, price: 75000}
    - {amend: {id: bid, qty: 1.0001}, expect: {status: rejected, rule: MT-15}}
    - {amend: {id: bid, price: 50001}, expect: {status: rejected, rule: MT-15}}
    - {amend: {id: bid, price: 50000}, expect: {status: open}}
    """)


@pytest.mark.parametrize(("side", "most", "beyond"), [("buy", 50100, 50101), ("sell", 49900, 49899)])
def test_an_opening_order_also_needs_its_loss_to_the_mark(side, most, beyond):
    """MT-15: 500 and 100."""
    mtf(a=600).play(f"""
    - order: {{id: beyond, account: a, side: {side}, qty: 1, price: {beyond}}}
      expect: {{status: rejected, rule: MT-15}}
    - order: {{id: most, account: a, side: {side}, qty: 1, price: {most}}}
    """)


@pytest.mark.parametrize(("deposit", "status"), [(1000, "filled"), (999.99, "rejected")])
def test_a_market_order_is_margined_to_its_one_percent_limit(deposit, status):
    """MT-6, MT-15: 500, and 500 from 50,500 to the mark."""
    mtf(a=deposit).play(f"""
    - order: {{id: ask, account: m, side: sell, qty: 1, price: 50000}}
    - {{order: {{id: market, account: a, side: buy, qty: 1}}, expect: {{status: {status}}}}}
    """)


def test_a_closing_order_needs_no_margin_but_may_not_lose_more_than_equity():
    """MT-15, C-12: at 49,800 equity is 300, under the initial margin of 498."""
    story = mtf(a=500)
    trade(story, "a", "m", 1)
    story.play("""
    - price: {asset: BTC, value: 49800}
    - {order: {id: deep, account: a, side: sell, qty: 1, price: 49499}, expect: {status: rejected, rule: MT-15}}
    - {order: {id: flip, account: a, side: sell, qty: 1.0001, price: 49800}, expect: {status: rejected, rule: MT-15}}
    - order: {id: close, account: a, side: sell, qty: 1, price: 49500}
    - {order: {id: again, account: a, side: sell, qty: 0.1, price: 49800}, expect: {status: rejected, rule: MT-15}}
    """)


def test_below_initial_margin_only_orders_that_may_add_are_cancelled():
    """MT-15: on 1,980, equity and the initial margin of 2 are both 980 at 49,000."""
    story = mtf(a=1980)
    trade(story, "a", "m", 1)
    story.play("""
    - order: {id: add, account: a, side: buy, qty: 1, price: 40000}
    - order: {id: close, account: a, side: sell, qty: 1, price: 60000}
    - price: {asset: BTC, value: 49000}
    - {get_order: add, expect: {status: open}}
    - price: {asset: BTC, value: 48999.99}
    - {get_order: add, expect: {status: cancelled, rule: MT-15}}
    - {get_order: close, expect: {status: open}}
    """)


def test_a_withdrawal_may_go_down_to_maintenance_margin_and_never_takes_unrealised_gains():
    """MT-15, C-4."""
    story = mtf(a=1000)
    trade(story, "a", "m", 1)
    story.play("""
    - {withdraw: {account: a, asset: USD, amount: 750.00000001}, expect: {status: rejected, rule: MT-15}}
    - withdraw: {account: a, asset: USD, amount: 750}
    - price: {asset: BTC, value: 60000}
    - {withdraw: {account: a, asset: USD, amount: 251}, expect: {status: rejected, rule: C-4}}
    - withdraw: {account: a, asset: USD, amount: 250}
    """)


def test_each_kind_of_account_takes_only_its_own_contracts_and_collateral():
    """MT-14."""
    mtf().play("""
    - account: {id: dollars, deposit: {BTC: 1}}
    - account: {id: coins, margin_currency: BTC, deposit: {BTC: 1, USD: 50000}}
    - {portfolio: dollars, expect: {equity: 49500}}
    - {portfolio: coins, expect: {equity: 1}}
    - order: {id: o1, account: dollars, side: buy, qty: 1, price: 50000, symbol: PI_XBTUSD}
      expect: {status: rejected, rule: MT-14}
    - order: {id: o2, account: coins, side: buy, qty: 1, price: 50000}
      expect: {status: rejected, rule: MT-14}
    - order: {id: o3, account: coins, side: buy, qty: 1, price: 2000, symbol: PI_ETHUSD}
      expect: {status: rejected, rule: MT-14}
    """)


def test_an_isolated_position_risks_only_what_was_moved_to_it():
    """MT-14, MT-16."""
    story = mtf(a=10000)
    story.play("""
    - account: {id: alone, member: a, isolated_symbol: PF_XBTUSD}
    - call: {Transfer: {account: a, to_account: alone, asset: USD, amount: 1000}}
    - order: {id: other, account: alone, side: buy, qty: 1, price: 2000, symbol: PF_ETHUSD}
      expect: {status: rejected, rule: MT-14}
    """)
    trade(story, "alone", "m", 1)
    trade(story, "a", "m", 1)
    story.play("- price: {asset: BTC, value: 48000}")
    holds(story, "alone", "positions: {PF_XBTUSD: 0}, balances: {USD: 0}")
    holds(story, "a", "positions: {PF_XBTUSD: 1}, balances: {USD: 9000}")


def test_a_realised_loss_converts_collateral_at_the_index_lowest_haircut_first():
    """MT-14: of 1,000 lost, 100 is in dollars, 500 is all the BTC, and 400 is 0.2 ETH. Nothing goes before then."""
    story = mtf()
    story.play("- account: {id: a, deposit: {USD: 100, ETH: 2, BTC: 0.01}}")
    trade(story, "a", "m", 1, 51000)
    holds(story, "a", "balances: {USD: 100, BTC: 0.01, ETH: 2}, equity: 3515")
    trade(story, "m", "a", 1)
    holds(story, "a", "balances: {USD: 0, BTC: 0, ETH: 1.8}")
    story.audit()


def test_a_fall_in_collateral_alone_starts_the_process():
    """MT-14, MT-16: 0.02 BTC counts for 100, the MM of 10 ETH, at 5,050.51."""
    story = mtf(ETHER)
    story.play("- account: {id: a, deposit: {BTC: 0.02}}")
    trade(story, "a", "m", 10, 2000)
    story.play("""
    - order: {id: bid, account: n, side: buy, qty: 10, price: 2000}
    - price: {asset: BTC, value: 5051}
    - {portfolio: a, expect: {positions: {PF_ETHUSD: 10}}}
    - price: {asset: BTC, value: 5050}
    - {portfolio: a, expect: {positions: {PF_ETHUSD: 9}}}
    """)


def test_an_inverse_position_is_carried_at_its_harmonic_mean():
    """C-12: 120,000 at 40,000 and at 60,000 cost 5 BTC, so 48,000. Half sold at 50,000 gains 2.5 - 2.4."""
    story = mtf(INVERSE, a=10)
    trade(story, "a", "m", 120000, 40000)
    trade(story, "a", "m", 120000, 60000)
    story.play("- {call: {ListPositions: {account: a}}, expect: {positions: [{entry_price: 48000}]}}")
    trade(story, "n", "a", 120000)
    holds(story, "a", "balances: {BTC: 10.1}, equity: 10.2")


def test_a_trade_through_zero_realises_the_old_position_and_opens_the_new_at_its_price():
    """C-12."""
    story = mtf(a=10000)
    trade(story, "a", "m", 1)
    trade(story, "m", "a", 3, 50500)
    holds(story, "a", "positions: {PF_XBTUSD: -2}, balances: {USD: 10500}, equity: 11500")


def test_an_order_that_no_longer_closes_is_cancelled_if_it_lacks_margin():
    """C-12: once the position has gone for a loss of 300, 200 is too little to open 1."""
    story = mtf(a=500)
    trade(story, "a", "m", 1)
    story.play("""
    - order: {id: old, account: a, side: sell, qty: 1, price: 60000}
    - order: {id: bid, account: n, side: buy, qty: 1, price: 49700}
    - order: {id: out, account: a, side: sell, qty: 1, price: 49700, reduce_only: true}
    - {get_order: old, expect: {status: cancelled, rule: C-12}}
    """)


def test_a_reduce_only_order_follows_the_position_down():
    """C-10."""
    story = mtf(a=10000)
    trade(story, "a", "m", 2)
    story.play("""
    - {order: {id: add, account: a, side: buy, qty: 1, price: 1, reduce_only: true}, expect: {rule: C-10}}
    - {order: {id: exit, account: a, side: sell, qty: 5, price: 60000, reduce_only: true}, expect: {qty: 2}}
    - order: {id: stop, account: a, side: sell, qty: 2, stop: 40000, reduce_only: true}
    """)
    trade(story, "m", "a", 1.5)
    story.play("- {book: {}, expect: {asks: [[60000, 0.5]]}}")
    trade(story, "m", "a", 1.5)
    story.play("[{get_order: exit, expect: {status: cancelled}}, {get_order: stop, expect: {status: cancelled}}]")


def test_reduce_only_orders_need_no_margin_however_many():
    """C-10, MT-15: 750 is the initial margin of 1.5."""
    story = mtf(a=750)
    trade(story, "a", "m", 1)
    for number in range(3):
        story.play(f"- order: {{id: exit{number}, account: a, side: sell, qty: 1, price: 60000, reduce_only: true}}")
    story.play("- order: {id: add, account: a, side: buy, qty: 0.5, price: 49000}")


def test_cancelling_a_closing_trade_restores_the_position_at_its_old_price_with_its_fees():
    """C-15: the opening trade's fee of 25 stands."""
    story = mtf(fees=True, a=10000)
    trade(story, "a", "m", 1)
    story.play(f"- bust: {{order: {trade(story, 'n', 'a', 1, 50400)}}}")
    holds(story, "a", "positions: {PF_XBTUSD: 1}, balances: {USD: 9975}, equity: 9975")
    holds(story, "n", "positions: {PF_XBTUSD: 0}, balances: {USD: 1000000000}")
    story.audit()


def test_cancelling_a_trade_can_start_a_liquidation():
    """C-15, MT-16."""
    story = mtf(a=1000)
    trade(story, "a", "m", 1)
    order = trade(story, "n", "a", 1)
    story.play(f"[{{price: {{asset: BTC, value: 49100}}}}, {{bust: {{order: {order}}}}}]")
    holds(story, "a", "positions: {PF_XBTUSD: 0}, balances: {USD: 0}")


def test_what_a_cancelled_trade_leaves_owing_is_the_members_debt_and_not_the_insurance_funds():
    """C-15: a gain of 1,000 was withdrawn before both its trades were cancelled."""
    story = mtf(a=1000)
    trade(story, "a", "m", 1)
    trade(story, "m", "a", 1, 51000)
    story.play("""
    - deposit: {account: liquidity-pool, asset: USD, amount: 9000}
    - withdraw: {account: a, asset: USD, amount: 2000}
    - call: {CancelTrades: {symbol: PF_XBTUSD, since_time_ns: 2026-03-02T10:00:00Z}}
    - {portfolio: a, expect: {positions: {PF_XBTUSD: 0}, balances: {USD: -1000}}}
    - deposit: {account: a, asset: XRP, amount: 5}
    - {withdraw: {account: a, asset: XRP, amount: 5}, expect: {status: rejected, rule: C-15}}
    """)
    story.audit()


def test_a_hedged_account_rides_out_a_jump_that_moves_both_its_marks():
    """MT-15, MT-16: either mark alone would show a loss of 10,000."""
    story = mtf(a=1000)
    trade(story, "a", "m", 1)
    trade(story, "m", "a", 1, symbol=FUTURE)
    story.play("- order: {id: exit, account: a, side: sell, qty: 1, price: 90000}")
    for price in (40000, 60000, 50000):
        story.play(f"[{{price: {{asset: BTC, value: {price}}}}}, {{get_order: exit, expect: {{status: open}}}}]")
    assert notices(story, "a") == []
