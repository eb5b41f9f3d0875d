# BF-12, BF-14: a call is met by closing, by a deposit of BTC, and by raising leverage.
venue: bitflyer-cfd
start: 2026-03-02T17:00:00+09:00
symbol: BTC-CFD/JPY
steps:
  - price: {asset: BTC, value: 10000000}
  - account: {id: m, deposit: {JPY: 5000000000}}
  - account: {id: a, leverage: 1, deposit: {JPY: 10000000}}
  - order: {id: m1, account: m, side: buy, qty: 1, price: 10000000}
  - order: {id: a1, account: a, side: sell, qty: 1}
  # The short now needs 10,400,000, and has paid 4,000 in points.
  - price: {asset: BTC, value: 10400000}
  - advance: 1h
  - portfolio: a
    expect: {equity: 9996000, margin_call: 404000}
  # Closing 0.02 frees what it needed at 18:00, 208,000, though spot has fallen back.
  - price: {asset: BTC, value: 10000000}
  - order: {id: m2, account: m, side: sell, qty: 0.02, price: 10000000}
  - order: {id: a2, account: a, side: buy, qty: 0.02}
  - deposit: {account: a, asset: BTC, amount: 0.02}
  - portfolio: a
    expect: {margin_call: 96000, balances: {JPY: 9999920}}
  - withdraw: {account: a, asset: JPY, amount: 1}
    expect: {status: rejected, rule: BF-12}
  - leverage: {account: a, value: 2}
  - withdraw: {account: a, asset: JPY, amount: 1}
    expect: {status: ok}
  - audit: {}
    expect: {balanced: true}
