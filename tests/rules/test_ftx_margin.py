"""FX-10 to FX-13: funding, expiry, net assets and required margin."""

import pytest

from support.flat import Ftx


def test_net_assets_count_yen_whole_crypto_at_half_and_not_what_orders_hold():
    """FX-12: 1,000 + 200,000 / 100 + 5,000. The bids hold 900, 450 and 495; the offer holds nothing of it."""
    story = Ftx()
    story.play("""
    - account: {id: a, deposit: {USD: 1000, JPY: 200000, BTC: 1}}
    - {portfolio: a, expect: {equity: 8000}}
    - order: {id: usd, account: a, side: buy, qty: 0.1, price: 9000, symbol: BTC/USD}
    - order: {id: jpy, account: a, side: buy, qty: 0.05, price: 900000, symbol: BTC/JPY}
    - order: {id: perp, account: a, side: buy, qty: 0.1, price: 9900}
    - order: {id: offer, account: a, side: sell, qty: 1, price: 11000, symbol: BTC/USD}
    - {portfolio: a, expect: {equity: 6155, required_margin: 0}}
    """)
    story.index(125, "USD/JPY").play("[{portfolio: a, expect: {equity: 5845}}]")


def test_gains_move_into_cash_at_0900_and_margin_stays_on_the_execution_price():
    """FX-12, FX-13: settled at 10,400, then sold at 10,300."""
    story = Ftx(start="08:00").holder("USD: 6000").index(10_400)
    story.play("""
    - advance: 2026-03-02T08:59:59+09:00
    - {portfolio: a, expect: {balances: {USD: 6000}, equity: 6400}}
    - advance: 1s
    - call: {GetPortfolio: {account: a}}
      expect:
        balances: [{total: 6400, withdrawable: 1400}]
        positions: [{entry_price: 10000, unrealised: 0}]
        required_margin: 5000
    """)
    story.take("a", "sell", 1, 10_300, depth=100)
    story.play("[{portfolio: a, expect: {balances: {USD: 6300}, equity: 6300}}]")
    story.audit()


@pytest.mark.parametrize(
    ("terms", "needed"),
    [
        ("side: buy, qty: 1, price: 9900", 4950),
        ("side: buy, qty: 1, price: 10200", 5300),
        ("side: sell, qty: 1, price: 9800", 5100),
        ("side: sell, qty: 1, price: 10200", 5100),
    ],
)
def test_an_order_needs_half_its_value_and_its_loss_to_the_mark(terms, needed):
    """FX-13."""
    Ftx().play(f"""
    - account: {{id: a, deposit: {{USD: {needed - 1}.99}}}}
    - {{order: {{id: x, account: a, {terms}}}, expect: {{status: rejected, rule: FX-13}}}}
    - deposit: {{account: a, asset: USD, amount: 0.01}}
    - {{order: {{id: y, account: a, {terms}}}, expect: {{status: open}}}}
    """)


def test_positions_add_up_across_instruments_and_an_opposite_order_nets():
    """FX-13: a short quarterly does not offset a long perpetual."""
    story = Ftx().holder("USD: 10000")
    story.take("a", "sell", 1, 10_000, "BTC-20260327", 100)
    story.play("[{portfolio: a, expect: {required_margin: 10000}}]")
    story.take("a", "sell", "0.4", 10_000, depth=100)
    story.play("[{portfolio: a, expect: {required_margin: 8000, positions: {BTC-PERP: 0.6}}}]")


def test_spot_buys_and_withdrawals_take_only_the_excess():
    """FX-13: 4,000 + 100,000 yen + 0.2 BTC is 6,000, which is 1,000 over."""
    story = Ftx().holder("USD: 4000, JPY: 100000, BTC: 0.2")
    story.rest("sell", 50, 10_000, symbol="BTC/USD")
    story.play("""
    - call: {ListBalances: {account: a}}
      expect: {balances: [{withdrawable: 0.2}, {withdrawable: 100000}, {withdrawable: 1000}]}
    - {order: {id: x, account: a, side: buy, qty: 0.1001, symbol: BTC/USD}, expect: {status: rejected, rule: FX-13}}
    - order: {id: y, account: a, side: buy, qty: 0.1001, price: 10000, symbol: BTC/USD}
      expect: {status: rejected, rule: FX-13}
    - {order: {id: z, account: a, side: buy, qty: 0.1, symbol: BTC/USD}, expect: {status: filled}}
    - {withdraw: {account: a, asset: JPY, amount: 50001}, expect: {status: rejected, rule: FX-13}}
    - {withdraw: {account: a, asset: BTC, amount: 0.1001}, expect: {status: rejected, rule: FX-13}}
    - withdraw: {account: a, asset: JPY, amount: 50000}
    - {portfolio: a, expect: {equity: 5000}}
    """)


def test_only_a_corporate_has_another_leverage():
    """FX-13."""
    Ftx().holder("USD: 1000", terms="type: corporate, leverage: 10").play("""
    - {portfolio: a, expect: {required_margin: 1000}}
    - {leverage: {account: n, value: 3}, expect: {status: rejected, rule: FX-13}}
    - account: {id: c, type: corporate, deposit: {USD: 2500}}
    - {order: {id: x, account: c, side: buy, qty: 1, price: 10000}, expect: {status: rejected, rule: FX-13}}
    - call: {SetCorporateLeverage: {leverage: 4}}
    - {order: {id: y, account: c, side: buy, qty: 1, price: 10000}, expect: {status: open}}
    - {portfolio: a, expect: {required_margin: 1000}}
    """)


def test_the_operator_caps_a_position():
    """FX-13."""
    Ftx().holder("USD: 50000").play("""
    - call: {SetPositionLimit: {symbol: BTC-PERP, limit: 2}}
    - {order: {id: x, account: a, side: buy, qty: 1.0001, price: 10000}, expect: {status: rejected, rule: FX-13}}
    - {order: {id: y, account: a, side: buy, qty: 1, price: 10000}, expect: {status: open}}
    """)


def test_shorts_pay_a_discount_in_cash_on_the_hour_and_quarterlies_pay_nothing():
    """FX-10: 0.48% under for half an hour is -0.01%, on 2 x 10,000, whenever the position was opened."""
    story = Ftx()
    story.play("[{account: {id: a, deposit: {USD: 30000}}}, {advance: 2026-03-02T11:30:00+09:00}]")
    for symbol in ("BTC-PERP", "BTC-20260327"):
        story.rest("buy", 200, 9952, symbol=symbol)
        story.rest("sell", 1, 9960, symbol=symbol)
        story.rest("sell", 2, 9952, "a", symbol)
    story.play("""
    - advance: 30m
    - {prices: {}, expect: {funding_rate: -0.0001}}
    - {portfolio: a, expect: {balances: {USD: 29998}}}
    """)
    story.audit()


def test_a_quarterly_settles_free_of_fees_from_its_carrying_price_and_the_next_is_listed():
    """FX-11, FX-17: bought at 10,000 for a fee of 7, settled at 10,300 at 09:00 JST, and expired at 10,100."""
    story = Ftx("BTC-20260327", "2026-03-26T23:00:00Z", fees=True).holder("USD: 6000").index(10_300, wait="1h")
    story.play("[{portfolio: a, expect: {balances: {USD: 6293}}}]")
    story.index(10_100).play("""
    - advance: 2026-03-27T02:59:59Z
    - order: {id: o, account: a, side: sell, qty: 1, price: 10400}
    - order: {id: s, account: a, side: sell, qty: 1, stop: 9000}
    - advance: 1s
    - {get_order: o, expect: {status: expired, rule: FX-11}}
    - {get_order: s, expect: {status: expired, rule: FX-11}}
    - {portfolio: a, expect: {balances: {USD: 6093}, required_margin: 0}}
    - {order: {id: x, account: a, side: buy, qty: 1, price: 10100}, expect: {status: rejected, rule: FX-11}}
    - {order: {id: y, account: a, side: buy, qty: 1, price: 10100, symbol: BTC-20260925}, expect: {status: open}}
    - call: {ListInstruments: {search: BTC-2}}
      expect: {instruments: [{symbol: BTC-20260626}, {symbol: BTC-20260925}]}
    """)
    story.audit()


def test_cancelling_a_trade_after_the_daily_settlement_takes_that_back_too():
    """C-15."""
    story = Ftx(start="08:00", fees=True)
    story.play("- account: {id: a, deposit: {USD: 6000}}")
    opening = story.take("a", "buy", 1, 10_000, depth=100)
    story.index(10_400, wait="1h").play(f"""
    - {{portfolio: a, expect: {{balances: {{USD: 6393}}}}}}
    - bust: {{order: {opening}}}
    - {{portfolio: a, expect: {{balances: {{USD: 6000}}, positions: {{BTC-PERP: 0}}}}}}
    """)
    story.audit()


def test_one_wild_or_silent_source_among_sound_ones_sells_nobody_out():
    """FX-8, FX-15: the wild price counts as 9,970."""
    story = Ftx().holder("USD: 5000")
    story.rest("buy", 10, 9900)
    story.play("""
    - advance: 2m
    - price: {asset: BTC, source: x, value: 10000}
    - price: {asset: BTC, source: y, value: 10000}
    - price: {asset: BTC, source: z, value: 1}
    - advance: 10m
    - {portfolio: a, expect: {equity: 4990, positions: {BTC-PERP: 1}}}
    """)
