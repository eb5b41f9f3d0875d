# BF-7, BF-13, C-17: a sell-out that finds only a bid outside the band halts the market once, and then waits.
venue: bitflyer-cfd
start: 2026-03-02T10:00:00+09:00
symbol: BTC-CFD/JPY
steps:
  - price: {asset: BTC, value: 10000000}
  - call: {WaiveBreaker: {breaker: price}}
  - account: {id: m, deposit: {JPY: 5000000000}}
  - account: {id: n, deposit: {JPY: 5000000000}}
  - account: {id: a, deposit: {JPY: 5000000}}
  - order: {id: m1, account: m, side: sell, qty: 1, price: 10000000}
  - order: {id: a1, account: a, side: buy, qty: 1}
  - order: {id: m2, account: m, side: buy, qty: 1, price: 6000000}
  # Equity of 1,600,000 is under half of 3,300,000. The band is 6,270,000 to 6,930,000.
  - price: {asset: BTC, value: 6600000}
  - order: {id: m3, account: m, side: sell, qty: 0.01, price: 6600000}
  - order: {id: n1, account: n, side: buy, qty: 0.01}
  - book: {}
    expect: {state: auction, asks: [[6270000, 1]]}
  - advance: 7m
  - book: {}
    expect: {state: continuous, asks: []}
  - order: {id: a2, account: a, side: sell, qty: 1, price: 6600000}
    expect: {status: rejected, rule: BF-13}
  - order: {id: n2, account: n, side: buy, qty: 0.4, price: 6500000}
  # That sale reaches the low bid again, so the other 0.6 goes by auction, at the price nearest the last.
  - order: {id: n3, account: n, side: buy, qty: 0.6, price: 6400000}
  - advance: 5m
  - portfolio: a
    expect: {positions: {BTC-CFD/JPY: 0}, balances: {JPY: 1440000}}
  - audit: {}
    expect: {balanced: true}
