"""Fees in holds, the cap that follows volume, and what a margin call and a loss-cut do to orders that wait."""

import pytest

from support.flat import Ftx


def test_an_opening_order_holds_its_fee_at_the_highest_rate():
    """FX-12: 5,000 of margin, and 7 basis points of 10,000."""
    Ftx(fees=True).play("""
    - account: {id: a, deposit: {USD: 5006.99}}
    - {order: {id: o1, account: a, side: buy, qty: 1, price: 10000}, expect: {status: rejected, rule: FX-13}}
    - deposit: {account: a, asset: USD, amount: 0.01}
    - order: {id: o2, account: a, side: buy, qty: 1, price: 10000}
    - {portfolio: a, expect: {equity: 0}}
    - cancel: o2
    - {portfolio: a, expect: {equity: 5007}}
    """)


def test_a_sale_covers_its_fee_at_the_price_it_would_get():
    """FX-12, FX-13: at 10,100 the margin is 5,050 and the fee 7.07."""
    story = Ftx(fees=True)
    story.rest("buy", 100, 10_100)
    story.play("""
    - account: {id: a, deposit: {USD: 5057}}
    - {order: {id: o1, account: a, side: sell, qty: 1, price: 10000}, expect: {status: rejected, rule: FX-13}}
    - deposit: {account: a, asset: USD, amount: 0.07}
    - {order: {id: o2, account: a, side: sell, qty: 1, price: 10000}, expect: {status: filled}}
    """)


def test_the_cap_on_a_position_is_a_share_of_volume_but_never_under_the_floor():
    """FX-13: the floor is worth 2 BTC. Trading 2 makes the average day a fifteenth of a coin."""
    story = Ftx()
    story.play("""
    - call: {SetPositionVolumeShare: {share: 45, floor: 20000, symbol: BTC-PERP}}
    - {order: {id: o1, account: n, side: buy, qty: 2.0001, price: 9900}, expect: {status: rejected, rule: FX-13}}
    - order: {id: other, account: n, side: buy, qty: 30, price: 990, symbol: ETH-PERP}
    - call: {SetPositionVolumeShare: {symbol: BTC-PERP}}
    """)
    story.take("n", "buy", 2, 10_000, depth=400)
    story.play("""
    - call: {SetPositionVolumeShare: {share: 45, floor: 20000, symbol: BTC-PERP}}
    - {order: {id: o2, account: n, side: buy, qty: 1, price: 9900}, expect: {status: rejected, rule: FX-13}}
    - order: {id: o3, account: n, side: buy, qty: 0.9999, price: 9900}
    """)


@pytest.mark.parametrize(("floor", "most"), [("0.00000001", "0.0001"), ("1000000", "100")])
def test_a_market_with_no_volume_can_open_at_any_floor(floor, most):
    """FX-13."""
    Ftx(position_limit={"volume_share": "1%", "volume_floor": floor}).play(f"""
    - order: {{id: o1, account: n, side: buy, qty: {most}, price: 9900}}
    - {{order: {{id: o2, account: n, side: buy, qty: 0.0001, price: 9900}}, expect: {{status: rejected, rule: FX-13}}}}
    """)


def test_a_share_of_volume_needs_a_floor_and_a_positive_figure():
    """FX-13."""
    step = "call: {SetPositionVolumeShare: {share: %s, symbol: BTC-PERP}}"
    assert Ftx(position_limit={"volume_floor": 0}).attempt(step % 1)["rule"] == "FX-13"
    assert Ftx().attempt(step % 0)["status"] == "rejected"


def test_a_margin_call_refuses_waiting_orders_that_add_or_buy_spot():
    """FX-14."""
    Ftx(start="08:00").holder("USD: 5000").index(9000, wait="1h").play("""
    - {order: {id: o1, account: a, side: buy, qty: 0.1, take_profit: 8000}, expect: {status: rejected, rule: FX-14}}
    - order: {id: o2, account: a, side: buy, qty: 0.1, trail: 100, symbol: BTC/USD}
      expect: {status: rejected, rule: FX-14}
    - order: {id: limit, account: a, side: sell, qty: 1, price: 9300, stop_loss_percent: 5}
    - {get_order: limit/sl, expect: {status: rejected, rule: FX-14}}
    - {order: {id: stop, account: a, side: sell, qty: 1, stop: 8000}, expect: {status: waiting}}
    """)


def test_a_loss_cut_spares_stops_and_trailing_stops_only():
    """FX-15."""
    story = Ftx().holder("USD: 5200")
    story.play("""
    - order: {id: stop, account: a, side: buy, qty: 0.1, stop: 12000, price: 12000}
    - order: {id: trailing, account: a, side: buy, qty: 0.1, trail: 3000}
    - order: {id: profit, account: a, side: sell, qty: 1, take_profit: 12000}
    - order: {id: twap, account: a, side: sell, qty: 0.5, twap: 1h}
    """)
    story.index(5700, wait="5s").play("""
    - {get_order: stop, expect: {status: waiting}}
    - {get_order: trailing, expect: {status: waiting}}
    - {get_order: profit, expect: {status: cancelled, rule: FX-15}}
    - {get_order: twap, expect: {status: cancelled, rule: FX-15}}
    """)


def test_a_halt_holds_only_that_instruments_part_of_a_loss_cut():
    """FX-15."""
    story = Ftx().holder("USD: 5500")
    story.take("a", "buy", 1, 1000, "ETH-PERP", depth=400)
    story.rest("buy", 100, 1000, symbol="ETH-PERP")
    story.rest("buy", 100, 9600)
    story.play("- halt: {}")
    story.index(5500, wait="5s").play("""
    - {portfolio: a, expect: {positions: {BTC-PERP: 1, ETH-PERP: 0}}}
    - resume: {}
    - {portfolio: a, expect: {positions: {BTC-PERP: 0}}}
    """)
