# C-15, MT-18: cancelling a liquidation's trade gives back the position, the loss and the fee.
venue: cf-mtf
start: 2026-03-02T10:00:10Z
symbol: PF_XBTUSD
fees: none
steps:
  - price: {asset: BTC, value: 50000}
  - account: {id: m, deposit: {USD: 100000}}
  - account: {id: n, deposit: {USD: 100000}}
  - account: {id: a, deposit: {USD: 1000}}
  - order: {id: s1, account: m, side: sell, qty: 1, price: 50000}
  - order: {id: b1, account: a, side: buy, qty: 1, price: 50000}
  - order: {id: n1, account: n, side: buy, qty: 1, price: 49200}
  - price: {asset: BTC, value: 49100}
  - portfolio: a
    expect: {positions: {PF_XBTUSD: 0}, balances: {USD: 77}}
  - price: {asset: BTC, value: 50000}
  - bust: {order: n1}
  - portfolio: a
    expect: {positions: {PF_XBTUSD: 1}, balances: {USD: 1000}}
  - portfolio: liquidity-pool
    expect: {balances: {USD: 0}}
  - audit: {}
    expect: {balanced: true}
