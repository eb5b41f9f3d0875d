# MT-16 to MT-21, with zero equity at 49,000: a partial step, a halt, and on reopening all four later stages.
venue: cf-mtf
start: 2026-03-02T10:00:10Z
symbol: PF_XBTUSD
fees: none
steps:
  - price: {asset: BTC, value: 50000}
  - account: {id: m, deposit: {USD: 100000}}
  - account: {id: n, deposit: {USD: 100000}}
  - account: {id: d, deposit: {USD: 10000}, assignment: {PF_XBTUSD: 0.3}}
  - account: {id: a, deposit: {USD: 1000}}
  - deposit: {account: liquidity-pool, asset: USD, amount: 5000}
  - order: {id: s1, account: m, side: sell, qty: 1, price: 50000}
  - order: {id: b1, account: a, side: buy, qty: 1, price: 50000}
  - order: {id: n1, account: n, side: buy, qty: 0.3, price: 49200}
  - order: {id: n2, account: n, side: buy, qty: 0.1, price: 48500}
  - order: {id: n3, account: n, side: sell, qty: 0.01, price: 49500}
  - price: {asset: BTC, value: 49200}
  - halt: {}
  - price: {asset: BTC, value: 49100}
  - advance: 30s
  - portfolio: a
    expect: {positions: {PF_XBTUSD: 0.9}, equity: 90}
  - resume: {}
  - portfolio: a
    expect: {positions: {PF_XBTUSD: 0}, balances: {USD: 0}}
  # Fees of 20 and 24.6 came in. The full order left 15.4, so the covered order's loss of 50 cost the pool 34.6.
  - portfolio: liquidity-pool
    expect: {balances: {USD: 5010}}
  - portfolio: d
    expect: {positions: {PF_XBTUSD: 0.3}, equity: 10030}
  - portfolio: m
    expect: {positions: {PF_XBTUSD: -0.7}, balances: {USD: 100300}}
  - audit: {}
    expect: {balanced: true}
