# MT-11 to MT-13: a call from listing to expiry. With no volatility fed, it is marked at what it is in the money by.
venue: cf-mtf
start: 2026-03-27T07:45:00Z
symbol: OF_XBTUSD_260327_50000_C
steps:
  - list: {}
  - price: {asset: BTC, value: 51000}
  - account: {id: a, deposit: {USD: 3000}}
  - account: {id: b, deposit: {USD: 15300}}
  # A short needs 15% of 51,000 for each.
  - order: {id: b0, account: b, side: sell, qty: 2.01, price: 1200}
    expect: {status: rejected, rule: MT-12}
  - order: {id: b1, account: b, side: sell, qty: 2, price: 1200}
  - order: {id: a1, account: a, side: buy, qty: 2, price: 1200}
    expect: {status: filled}
  - portfolio: a
    expect: {balances: {USD: 598.8}, equity: 2598.8, required_margin: 0}
  - portfolio: b
    expect: {balances: {USD: 17699.52}, required_margin: 7650}
  # The future settles at 51,000, and each side pays 5 basis points of the 2,000 paid out.
  - advance: 15m
  - portfolio: a
    expect: {positions: {OF_XBTUSD_260327_50000_C: 0}, balances: {USD: 2597.8}}
  - portfolio: b
    expect: {balances: {USD: 15698.52}}
  - audit: {}
    expect: {balanced: true}
