"""MT-16: a halt holds one position and no more, and the venue is never a counterparty."""

from support.mtf import CALL, ETHER, PERPETUAL, holds, move, mtf, notices, steps, trade


def two_longs(ether=10, **options):
    """`a` is long 1 BTC and some ETH on 1,000 USD, and ETH is halted."""
    story = mtf(a=1000, **options)
    trade(story, "a", "m", 1)
    trade(story, "a", "m", ether, 2000, ETHER)
    story.play(f"- halt: {{symbol: {ETHER}}}")
    return story


def test_partial_steps_go_on_in_what_trades():
    story = two_longs()
    story.play("- order: {id: bid, account: n, side: buy, qty: 5, price: 49300}")
    move(story, 49300)
    holds(story, "a", f"positions: {{{PERPETUAL}: 0.9, {ETHER}: 10}}")


def test_a_halted_position_keeps_its_price_and_takes_its_stages_when_trading_resumes():
    story = two_longs()
    move(story, 49000)
    holds(story, "a", f"positions: {{{PERPETUAL}: 0, {ETHER}: 10}}")
    move(story, 1990, "ETH")
    story.play(f"- resume: {{symbol: {ETHER}}}")
    holds(story, "a", f"positions: {{{ETHER}: 0}}, equity: 0")
    assert [(rule, price) for rule, size, price, _ in steps(story, "a") if size != "0"] == [
        ("MT-21", "49000"),
        ("MT-21", "2000"),
    ]
    assert len(notices(story, "a", "liquidation_started")) == 1
    story.audit()


def test_the_process_ends_if_what_is_left_margins_the_halted_position():
    story = two_longs(0.001)
    story.play("- order: {id: bid, account: n, side: buy, qty: 5, price: 49200}")
    move(story, 49100)
    assert notices(story, "a", "liquidation_ended")
    story.play(f"- resume: {{symbol: {ETHER}}}")
    holds(story, "a", f"positions: {{{PERPETUAL}: 0, {ETHER}: 0.001}}")


def test_the_fund_and_not_the_halted_positions_counterparty_pays_for_a_covered_order():
    story = two_longs(0.001)
    story.play("""
    - deposit: {account: liquidity-pool, asset: USD, amount: 10000}
    - order: {id: bid, account: n, side: buy, qty: 1, price: 48500}
    - order: {id: ask, account: n, side: sell, qty: 0.01, price: 49500}
    """)
    move(story, 49000)
    story.play(f"- resume: {{symbol: {ETHER}}}")
    assert steps(story, "a")[-1][:3] == ("MT-21", "0.001", "2000")
    holds(story, "liquidity-pool", "balances: {USD: 9500}")


def test_a_long_option_is_offered_while_the_future_is_halted():
    """MT-12."""
    story = mtf(a=2000)
    story.play(f"[{{list: {{symbol: {CALL}}}}}, {{price: {{asset: BTC, source: volatility, value: 0.6}}}}]")
    trade(story, "a", "m", 0.1, 3000, CALL)
    trade(story, "a", "m", 1)
    story.play(f"""
    - order: {{id: bid, account: n, side: buy, qty: 1, price: 2290, symbol: {CALL}}}
    - halt: {{symbol: {PERPETUAL}}}
    """)
    move(story, 48290)
    holds(story, "a", f"positions: {{{PERPETUAL}: 1, {CALL}: 0}}")


def test_a_rulebook_can_hold_the_whole_account():
    story = two_longs(changes={"waterfall": {"halt_holds": "account"}})
    move(story, 49000)
    holds(story, "a", f"positions: {{{PERPETUAL}: 1, {ETHER}: 10}}")


def test_the_members_own_account_is_unwound_last_and_only_for_what_others_cannot_take():
    story = mtf(a=1000)
    story.play("- account: {id: a2, member: a, deposit: {USD: 2000}}")
    trade(story, "a", "m", 1)
    trade(story, "m", "a2", 0.7)
    move(story, 49100)
    holds(story, "a2", f"positions: {{{PERPETUAL}: 0}}, equity: 2700")
    holds(story, "liquidity-pool", f"positions: {{{PERPETUAL}: 0}}, equity: 0")
    assert [size for rule, size, _, _ in steps(story, "a") if rule == "MT-21"] == ["0.3", "0.7"]
    story.audit()


def test_the_venues_accounts_neither_order_nor_take_an_assignment():
    story = mtf(a=1000)
    trade(story, "a", "m", 1)
    story.play("""
    - call: {OpenAccount: {account: house, desk: true}}
    - deposit: {account: liquidity-pool, asset: USD, amount: 100000}
    - order: {id: o, account: liquidity-pool, side: buy, qty: 1, price: 40000}
      expect: {status: rejected, rule: MT-16}
    - order: {id: o2, account: house, side: buy, qty: 1, price: 40000}
      expect: {status: rejected, rule: MT-16}
    - call: {SetAssignment: {account: liquidity-pool, symbol: PF_XBTUSD, quantity: 5}}
    """)
    move(story, 49100)
    holds(story, "liquidity-pool", f"positions: {{{PERPETUAL}: 0}}")
