"""Instruments, orders, downtime, funding, expiry and fees on `cf-mtf`, worked out from the rule."""

import pytest

from support.mtf import FUTURE, INVERSE, holds, mtf, notices, steps, trade


def listed(story, search):
    found = story.play(f"- call: {{ListInstruments: {{search: {search}}}}}")["instruments"]
    return [each["symbol"] for each in found]


@pytest.mark.parametrize(
    ("symbol", "price", "tick", "lot", "most"),
    [
        ("PF_XBTUSD", 50000, 1, 0.0001, 1200),
        ("PF_ETHUSD", 2000, 0.1, 0.001, 16000),
        ("FF_XBTUSD_260327", 50000, 1, 0.0001, 600),
        ("FF_ETHUSD_260424", 2000, 0.1, 0.001, 8000),
        ("PI_XBTUSD", 50000, 0.5, 1, 75_000_000),
        ("PI_ETHUSD", 2000, 0.05, 1, 45_000_000),
        ("FI_XBTUSD_260327", 50000, 0.5, 1, 40_000_000),
        ("FI_ETHUSD_260424", 2000, 0.05, 1, 15_000_000),
    ],
)
def test_each_contract_has_its_tick_lot_and_largest_position(symbol, price, tick, lot, most):
    """MT-5."""
    asset = "USD" if symbol[1] == "F" else "ETH" if "ETH" in symbol else "BTC"
    mtf(symbol).play(f"""
    - account: {{id: a, margin_currency: {asset}, deposit: {{{asset}: 100000000}}}}
    - order: {{id: tick, account: a, side: buy, qty: 1, price: {price - tick / 2}}}
      expect: {{status: rejected, rule: MT-5}}
    - order: {{id: lot, account: a, side: buy, qty: {lot * 1.5:.5f}, price: {price}}}
      expect: {{status: rejected, rule: MT-5}}
    - order: {{id: most, account: a, side: buy, qty: {most}, price: {price - tick}}}
    - order: {{id: more, account: a, side: buy, qty: {lot}, price: {price - tick}}}
      expect: {{status: rejected, rule: MT-5}}
    """)


def test_holders_are_told_of_a_halt():
    """MT-5, and Part III, 2.3 of the source."""
    story = mtf(a=1000)
    trade(story, "a", "m", 1)
    story.play("- halt: {}")
    assert [len(notices(story, name, "instrument_halted")) for name in "amn"] == [1, 1, 0]


def test_a_market_sale_stops_one_percent_under_the_best_bid_and_a_limit_order_does_not():
    """MT-6: 1% under 49,950 is 49,450.5."""
    mtf().play("""
    - order: {id: b1, account: m, side: buy, qty: 1, price: 49950}
    - order: {id: b2, account: m, side: buy, qty: 1, price: 49451}
    - order: {id: b3, account: m, side: buy, qty: 1, price: 49450}
    - order: {id: b4, account: m, side: buy, qty: 1, price: 45000}
    - order: {id: market, account: n, side: sell, qty: 4}
      expect: {status: cancelled, rule: MT-6, fills: [[49950, 1], [49451, 1]]}
    - order: {id: limit, account: n, side: sell, qty: 2, price: 45000}
      expect: {status: filled}
    - order: {id: nothing, account: n, side: sell, qty: 1}
      expect: {status: cancelled, filled: 0}
    - order: {id: fok, account: n, side: sell, qty: 1, price: 50000, tif: fok}
      expect: {status: rejected, rule: MT-6}
    """)


def test_triggers_watch_the_mark_unless_told_otherwise():
    """MT-6, C-7."""
    story = mtf(a=100000)
    story.play("""
    - order: {id: mark, account: a, side: sell, qty: 1, price: 60000, stop: 49000}
    - order: {id: last, account: a, side: sell, qty: 1, price: 60000, stop: 49000, trigger_reference: last}
    - order: {id: index, account: a, side: sell, qty: 1, price: 60000, take_profit: 51000, trigger_reference: index}
    - order: {id: trail, account: a, side: sell, qty: 1, price: 60000, trail: 1500}
    """)
    trade(story, "m", "n", 1, 48000)
    story.play("""
    - {get_order: last, expect: {status: open}}
    - price: {asset: BTC, value: 51000}
    - {get_order: index, expect: {status: open}}
    - price: {asset: BTC, value: 49501}
    - {get_order: trail, expect: {status: waiting}}
    - price: {asset: BTC, value: 49500}
    - {get_order: trail, expect: {status: open}}
    - {get_order: mark, expect: {status: waiting}}
    - price: {asset: BTC, value: 49000}
    - {get_order: mark, expect: {status: open}}
    """)


def test_a_members_accounts_do_not_trade_with_each_other_by_default():
    """MT-6, C-9."""
    mtf().play("""
    - account: {id: m2, member: m, deposit: {USD: 10000}}
    - order: {id: other, account: n, side: sell, qty: 1, price: 50000}
    - order: {id: own, account: m, side: sell, qty: 1, price: 50000}
    - order: {id: taker, account: m2, side: buy, qty: 2, price: 50000}
      expect: {status: cancelled, filled: 1}
    - {get_order: own, expect: {status: open}}
    """)


def test_planned_downtime_is_announced_and_followed_by_a_minute_of_posting():
    """MT-8."""
    story = mtf()
    story.play("""
    - order: {id: ask, account: m, side: sell, qty: 1, price: 50000}
    - call: {ScheduleClosure: {start_time_ns: 2026-03-02T10:01:00Z, end_time_ns: 2026-03-02T10:02:00Z}}
    - advance: 2026-03-02T10:01:00Z
    - {order: {id: shut, account: n, side: buy, qty: 1, price: 49000}, expect: {status: rejected, rule: MT-8}}
    - advance: 2026-03-02T10:02:59Z
    - {order: {id: market, account: n, side: buy, qty: 1}, expect: {status: rejected, rule: MT-8}}
    - {order: {id: bid, account: n, side: buy, qty: 1, price: 49999}, expect: {status: open}}
    - {amend: {id: bid, price: 50000}, expect: {status: rejected, rule: MT-8}}
    - advance: 1s
    - {amend: {id: bid, price: 50000}, expect: {status: filled}}
    """)
    assert "MT-8" in [each["rule"] for each in story.play("- call: {ListAnnouncements: {}}")["announcements"]]


def funded(symbol="PF_XBTUSD", size=1, bid=50390, **deposits):
    """At 11:00, with the book emptied. An impact mid of 50,400 has fixed a rate of 0.8% / 8, or 49,600 minus that."""
    story = mtf(symbol, "2026-03-02T09:59:10Z", **deposits)
    trade(story, "a", "b", size)
    story.play(f"""
    - order: {{id: bid, account: m, side: buy, qty: {size}, price: {bid}}}
    - order: {{id: ask, account: m, side: sell, qty: {size}, price: {bid + 20}}}
    - advance: 2026-03-02T11:00:00Z
    - cancel: bid
    - cancel: ask
    """)
    return story


def test_funding_counts_in_equity_as_it_accrues_and_is_booked_when_the_position_changes():
    """MT-10, MT-14: 50 an hour for each unit, at the index of 11:00 whatever it does later."""
    story = funded(a=10000, b=10000)
    story.play("- advance: 15m")
    holds(story, "a", "balances: {USD: 10000}, equity: 9987.5")
    holds(story, "b", "balances: {USD: 10000}, equity: 10012.5")
    trade(story, "a", "n", 1)
    holds(story, "a", "balances: {USD: 9987.5}")
    story.play("[{price: {asset: BTC, value: 55000}}, {advance: 45m}]")
    for name, balance in {"a": 9912.5, "b": 10050, "n": 1000000037.5}.items():
        holds(story, name, f"balances: {{USD: {balance}}}")
    story.audit()


def test_inverse_funding_is_in_coin_and_a_negative_rate_is_paid_by_shorts():
    """MT-10: 100,000 x 0.1% / 50,000."""
    story = funded(INVERSE, 100000, 49590, a=1, b=1)
    story.play("- advance: 1h")
    holds(story, "a", "balances: {BTC: 1.002}")
    holds(story, "b", "balances: {BTC: 0.998}")


def test_funding_alone_starts_a_liquidation():
    """MT-10, MT-16: equity of 275 loses 50 an hour, and so is at the MM of 250 after exactly 30 minutes."""
    story = funded(a=1000, b=10000)
    story.play("[{advance: 1s}, {withdraw: {account: a, asset: USD, amount: 725}}, {advance: 2026-03-02T11:30:00Z}]")
    assert steps(story, "a") == []
    story.play("- advance: 1s")
    assert [step[0] for step in steps(story, "a")] == ["MT-17"]


def test_a_linear_future_settles_on_the_half_hours_mean_and_both_sides_pay_the_taker_fee():
    """MT-11: 20 minutes at 50,000 and 10 at 53,000 make 51,000, of which 5 basis points are 25.5."""
    story = mtf(FUTURE, "2026-03-27T07:00:00Z", fees=True, a=10000, b=10000)
    trade(story, "a", "b", 1)
    story.play("""
    - order: {id: resting, account: m, side: buy, qty: 1, price: 40000}
    - advance: 50m
    - price: {asset: BTC, value: 53000}
    - advance: 599s
    - {portfolio: a, expect: {positions: {FF_XBTUSD_260327: 1}}}
    - advance: 1s
    - {portfolio: a, expect: {positions: {FF_XBTUSD_260327: 0}, balances: {USD: 10949.5}}}
    - {portfolio: b, expect: {balances: {USD: 8964.5}}}
    - {get_order: resting, expect: {status: expired, rule: MT-11}}
    - {order: {id: late, account: m, side: buy, qty: 1, price: 40000}, expect: {status: rejected, rule: MT-11}}
    """)
    assert listed(story, "FF_XBT") == ["FF_XBTUSD_260424", "FF_XBTUSD_260529"]
    story.audit()


@pytest.mark.parametrize(("rate", "balance"), [(62500, "1.39836"), (None, "0.9982")])
def test_an_inverse_future_settles_at_four_in_london_on_the_reference_rate(rate, balance):
    """MT-11: in April that is 15:00 UTC. 100,000 are 2 BTC at entry and 1.6 at 62,500.

    Opening pays 5 basis points, and reaches the tier at which settlement pays 4.
    """
    story = mtf("FI_XBTUSD_260424", "2026-04-24T14:00:00Z", fees=True, a=1)
    trade(story, "a", "m", 100000)
    if rate:
        story.play(f"- price: {{asset: FI_XBTUSD_260424, source: reference_rate, value: {rate}}}")
    story.play("- advance: 1h")
    holds(story, "a", f"positions: {{FI_XBTUSD_260424: 0}}, balances: {{BTC: {balance}}}")


@pytest.mark.parametrize(("first", "balance"), [("2", 9930), ("1.9999", "9925.0025")])
def test_the_fee_tier_is_that_of_the_volume_before_the_trade(first, balance):
    """MT-13: the first trade pays 5 basis points. The next 50,000 pays 4 only if the first came to 100,000."""
    story = mtf(fees=True, a=10000)
    trade(story, "a", "m", first)
    trade(story, "a", "m", 1)
    holds(story, "a", f"balances: {{USD: {balance}}}")


def test_volume_is_the_members_and_counts_an_inverse_contract_as_a_dollar():
    """MT-13: after 1,000,000 contracts the taker pays 3 basis points, and after their cancellation 5."""
    story = mtf(INVERSE, fees=True, a=10)
    order = trade(story, "a", "m", 1000000)
    holds(story, "a", "balances: {BTC: 9.99}")
    holds(story, "m", "balances: {BTC: 99999.996}")
    story.play("[{account: {id: a2, member: a, deposit: {USD: 10000}}}, {account: {id: b, deposit: {USD: 10000}}}]")
    trade(story, "a2", "b", 1, symbol="PF_XBTUSD")
    holds(story, "a2", "balances: {USD: 9985}")
    story.play(f"- bust: {{order: {order}}}")
    trade(story, "a2", "b", 1, symbol="PF_XBTUSD")
    holds(story, "a2", "balances: {USD: 9960}")


@pytest.mark.parametrize(("wait", "balance"), [("47h", 9930), ("48h", 9925)])
def test_volume_stops_counting_after_the_window(wait, balance):
    """MT-13, with a window of 2 days for 30."""
    story = mtf(fees={"days": 2}, a=10000)
    trade(story, "a", "m", 2)
    story.play(f"- advance: {wait}")
    trade(story, "a", "m", 1)
    holds(story, "a", f"balances: {{USD: {balance}}}")


def test_market_makers_and_corporates_can_have_their_own_schedules():
    """MT-13: a maker at 0, and a corporate taker at 1 basis point."""
    tables = {
        "market_maker_tiers": [{"volume": 0, "maker": "0bp", "taker": "3bp"}],
        "corporate_tiers": [{"volume": 0, "maker": "1bp", "taker": "1bp"}],
    }
    story = mtf(fees=tables, b=10000)
    story.play("[{account: {id: a, type: corporate, deposit: {USD: 10000}}}, {call: {SetMarketMaker: {member: b}}}]")
    trade(story, "a", "b", 1)
    holds(story, "a", "balances: {USD: 9995}")
    holds(story, "b", "balances: {USD: 10000}")
