"""Funding's prices, through the whole simulated venue."""

import pytest

from support import Story


@pytest.mark.parametrize("bad", ["0", "-10000", "1", "90000000"])
def test_one_bad_source_liquidates_no_one_but_a_real_crash_does(bad):
    """FX-8, FX-15."""
    story = Story("ftx-japan", "BTC-PERP")
    story.play(f"""
    - price: {{asset: BTC, source: x, value: 10000}}
    - price: {{asset: BTC, source: y, value: 10000}}
    - advance: 5s
    - account: {{id: m, deposit: {{USD: 10000000}}}}
    - account: {{id: a, deposit: {{USD: 5000}}}}
    - order: {{id: m1, account: m, side: sell, qty: 100, price: 10000}}
    - order: {{id: a1, account: a, side: buy, qty: 1, price: 10000}}
    - price: {{asset: BTC, source: z, value: {bad}}}
      expect: {{status: {"ok" if int(bad) > 0 else "rejected"}}}
    - advance: 30s
    """)
    assert story.play("[{call: {GetPortfolio: {account: a}}}]").get("liquidating") in (None, False)
    story.play("""
    - price: {asset: BTC, source: x, value: 5500}
    - price: {asset: BTC, source: y, value: 5500}
    - advance: 5s
    - call: {GetPortfolio: {account: a}}
      expect: {liquidating: true}
    """)


def test_an_option_is_marked_on_a_fed_volatility_and_pays_out_with_its_future():
    """MT-11, MT-12."""
    story = Story("cf-mtf", "OF_XBTUSD_260327_50000_C", start="2026-03-26T08:00:00Z")
    story.play("""
    - price: {asset: BTC, value: 50000}
    - price: {asset: BTC, source: volatility, value: 0.6}
    - call: {AddInstrument: {symbol: OF_XBTUSD_260327_50000_C, product: option}}
    - prices: {}
      expect: {mark: "~626.42"}
    - account: {id: m, deposit: {USD: 100000}}
    - account: {id: a, deposit: {USD: 1000}}
    - order: {id: m1, account: m, side: sell, qty: 1, price: 600}
    - order: {id: a1, account: a, side: buy, qty: 1, price: 600}
    - portfolio: a
      expect: {equity: "~1026.42"}
    - price: {asset: BTC, value: 51000}
    - advance: 1d
    - portfolio: a
      expect: {balances: {USD: 1400}}
    """)
    story.audit()
