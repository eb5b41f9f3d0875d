# FX-12, FX-15: orders go first, then the largest loss, and the rest stays once net assets cover it.
venue: ftx-japan
start: 2026-03-02T10:00:00+09:00
symbol: BTC-PERP
fees: none
steps:
  - price: {asset: BTC, value: 10000}
  - price: {asset: ETH, value: 1000}
  - price: {asset: USD/JPY, value: 100}
  - advance: 5s
  - account: {id: m, deposit: {USD: 10000000}}
  - account: {id: a, deposit: {USD: 3000, JPY: 250000}}
  - order: {id: m1, account: m, side: sell, qty: 100, price: 10000}
  - order: {id: m2, account: m, side: buy, qty: 100, price: 1000, symbol: ETH-PERP}
  - order: {id: a1, account: a, side: buy, qty: 1}
  - order: {id: a2, account: a, side: sell, qty: 0.8, symbol: ETH-PERP}
  - order: {id: a3, account: a, side: buy, qty: 0.1, price: 900, symbol: ETH/USD}
  - order: {id: a4, account: a, side: buy, qty: 0.8, stop: 1200, symbol: ETH-PERP}
  - cancel: m1
  # 5,500 less a loss of 4,330 and the 90 held is 1,080: exactly 20% of 5,400.
  - price: {asset: BTC, value: 5670}
  - advance: 6m
  - order: {id: m3, account: m, side: buy, qty: 1, price: 5500}
  - portfolio: a
    expect: {equity: 1080, required_margin: 5400}
  # At 5,500 the 90 that cancelling frees is not enough.
  - price: {asset: BTC, value: 5500}
  - advance: 5s
  - get_order: a3
    expect: {status: cancelled, rule: FX-15}
  - get_order: a4
    expect: {status: waiting}
  - portfolio: a
    expect: {positions: {BTC-PERP: 0, ETH-PERP: -0.8}, balances: {USD: -1500}, equity: 1000, required_margin: 400}
  - audit: {}
    expect: {balanced: true}
