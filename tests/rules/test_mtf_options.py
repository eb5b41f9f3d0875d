"""Options from listing to expiry (MT-12). With no volatility fed, a mark is what the option is in the money by."""

import pytest

from support.mtf import CALL, FUTURE, PUT, holds, mtf, notices, steps, trade


def options(index=50000, start="2026-03-27T07:00:00Z", **terms):
    story = mtf(CALL, start, **terms)
    story.play(f"[{{list: {{}}}}, {{list: {{symbol: {PUT}}}}}, {{price: {{asset: BTC, value: {index}}}}}]")
    return story


def test_an_option_needs_a_listed_linear_future_and_has_its_own_steps():
    """MT-12."""
    options().play("""
    - {list: {symbol: OF_XBTUSD_260328_50000_C}, expect: {status: rejected}}
    - {order: {id: lot, account: m, side: buy, qty: 0.015, price: 100}, expect: {status: rejected, rule: MT-12}}
    - {order: {id: tick, account: m, side: buy, qty: 0.01, price: 100.5}, expect: {status: rejected, rule: MT-12}}
    """)


def test_the_premium_changes_hands_at_the_trade_and_the_mark_counts_in_equity():
    """MT-12: 2 at 1,200, marked at 1,000. The short keeps half of 15% of 102,000."""
    story = options(51000, a=2400, b=20000)
    story.play(
        "- {order: {id: o, account: a, side: buy, qty: 2, price: 1201}, expect: {status: rejected, rule: MT-12}}"
    )
    trade(story, "a", "b", 2, 1200)
    holds(story, "a", "balances: {USD: 0}, equity: 2000, required_margin: 0")
    holds(story, "b", "balances: {USD: 22400}, equity: 20400, required_margin: 7650")
    trade(story, "b", "a", 2, 900)
    holds(story, "a", "balances: {USD: 1800}, equity: 1800")
    story.audit()


def test_open_bids_hold_their_premium():
    """MT-12."""
    options(a=1000).play("""
    - order: {id: first, account: a, side: buy, qty: 1, price: 600}
    - {order: {id: second, account: a, side: buy, qty: 1, price: 401}, expect: {status: rejected, rule: MT-12}}
    - order: {id: third, account: a, side: buy, qty: 1, price: 400}
    """)


def test_one_long_option_cannot_pay_for_another():
    """MT-12: the premium comes from free collateral."""
    story = options(51000, a=1000)
    trade(story, "a", "m", 1, 1000)
    story.play(
        "- {order: {id: o, account: a, side: buy, qty: 1, price: 1000}, expect: {status: rejected, rule: MT-12}}"
    )


@pytest.mark.parametrize(
    ("symbol", "index", "needed"),
    [(CALL, 50000, 7500), (CALL, 49000, 6350), (CALL, 40000, 4000), (PUT, 51000, 6650), (PUT, 49000, 7350)],
)
def test_a_short_needs_fifteen_percent_less_what_it_is_out_of_the_money_and_at_least_ten(symbol, index, needed):
    """MT-12."""
    story = options(index, a=needed, b=needed - 0.01)
    story.play(f"""
    - order: {{id: poor, account: b, side: sell, qty: 1, price: 2000, symbol: {symbol}}}
      expect: {{status: rejected, rule: MT-12}}
    """)
    trade(story, "m", "a", 1, 2000, symbol)
    holds(story, "a", f"required_margin: {needed / 2}")


@pytest.mark.parametrize(("final", "paid"), [(53000, 3000), (50000, 0), (48000, 4000)])
def test_options_pay_what_the_futures_final_price_puts_them_in_the_money_by(final, paid):
    """MT-12: one call and two puts, bought for 500 each."""
    story = options(a=10000, b=50000)
    trade(story, "a", "b", 1, 500)
    trade(story, "a", "b", 2, 500, PUT)
    story.play(f"[{{price: {{asset: BTC, value: {final}}}}}, {{advance: 1h}}]")
    holds(story, "a", f"positions: {{{CALL}: 0, {PUT}: 0}}, balances: {{USD: {8500 + paid}}}")
    holds(story, "b", f"balances: {{USD: {51500 - paid}}}, required_margin: 0")
    story.audit()


def test_an_options_fees_are_on_its_premium_and_its_payout():
    """MT-11, MT-13: 5 basis points of 1,000, and of 3,000."""
    story = options(fees=True, a=10000)
    trade(story, "a", "m", 1, 1000)
    story.play("[{price: {asset: BTC, value: 53000}}, {advance: 1h}]")
    holds(story, "a", "balances: {USD: 11998}")


def test_a_future_and_the_put_that_hedges_it_settle_as_one():
    """MT-11, MT-12, MT-20. The final price is 45,100 and the last mark 48,000, so the put pays more than its mark."""
    story = options(a=1100)
    trade(story, "a", "m", 1, 100, PUT)
    trade(story, "a", "m", 1, 50000, FUTURE)
    story.play("""
    - halt: {symbol: FF_XBTUSD_260327}
    - price: {asset: BTC, value: 45000}
    - advance: 59m
    - price: {asset: BTC, value: 48000}
    - advance: 1m
    """)
    holds(story, "a", "balances: {USD: 1000}")
    assert notices(story, "a", "deficit") == []


def test_a_short_option_is_liquidated_like_a_linear_position():
    """MT-12, MT-17, MT-18, MT-21. Short 1 call with 8,000 in all: the ZEP is 8,000.

    At 54,000 equity of 4,000 is under the MM of 4,050. At 56,000 it is 1,800, under half of 3,780; the full fee is
    0.25% of 0.4 x 6,000.
    """
    story = options(a=7500)
    trade(story, "m", "a", 1, 500)
    story.play("""
    - order: {id: near, account: n, side: sell, qty: 0.1, price: 4100}
    - order: {id: far, account: n, side: sell, qty: 0.4, price: 6000}
    - price: {asset: BTC, value: 54000}
    - price: {asset: BTC, value: 56000}
    """)
    assert steps(story, "a") == [
        ("MT-17", "0.1", "4100", "390"),
        ("MT-18", "0.4", "6000", "6"),
        ("MT-21", "0.5", "8000", "0"),
    ]
    holds(story, "a", "balances: {USD: 794}")
    story.audit()


def hedged():
    """Long 0.1 of a put that cost 100, and 10 ETH, whose fall to 1,915 leaves equity of 50 against an MM of 95.75."""
    story = options(49000, a=900)
    trade(story, "a", "m", 0.1, 1000, PUT)
    trade(story, "a", "m", 10, 2000, "PF_ETHUSD")
    return story


def test_a_long_option_is_sold_first_which_may_be_enough():
    """MT-12, MT-16: a bid 500 over the mark adds 50."""
    story = hedged()
    story.play(f"- order: {{id: bid, account: n, side: buy, qty: 1, price: 1500, symbol: {PUT}}}")
    story.play("- price: {asset: ETH, value: 1915}")
    assert steps(story, "a") == [("MT-12", "0.1", "1500", "0")]
    holds(story, "a", "positions: {PF_ETHUSD: 10}, equity: 100")


def test_a_long_option_that_found_no_buyer_is_offered_again_at_the_next_step():
    """MT-12, C-17."""
    story = hedged()
    story.play(f"""
    - price: {{asset: ETH, value: 1915}}
    - order: {{id: bid, account: n, side: buy, qty: 1, price: 1500, symbol: {PUT}}}
    - advance: 10s
    """)
    holds(story, "a", f"positions: {{{PUT}: 0}}, equity: 100")


def test_an_unsold_option_stands_behind_a_debt_only_while_it_is_worth_it():
    """MT-12, MT-20: the ZEP counted the put for 100."""
    story = hedged()
    story.play("- price: {asset: ETH, value: 1900}")
    holds(story, "a", f"positions: {{{PUT}: 0.1, PF_ETHUSD: 0}}, balances: {{USD: -100}}, equity: 0")
    story.play("- price: {asset: BTC, value: 49600}")
    holds(story, "a", "balances: {USD: -40}, equity: 0")
