# FX-2, FX-4, FX-5: a stop marked retry outlasts an empty book, a thin one and the sweep limit.
venue: ftx-japan
start: 2026-03-02T10:00:00+09:00
symbol: BTC-PERP
steps:
  - price: {asset: BTC, value: 10000}
  - advance: 5s
  - account: {id: m, deposit: {USD: 10000000}}
  - account: {id: a, deposit: {USD: 10000}}
  - order: {id: m1, account: m, side: sell, qty: 100, price: 10000}
  - order: {id: a1, account: a, side: buy, qty: 1}
  - cancel: m1
  - order: {id: a2, account: a, side: sell, qty: 1, stop: 9900, retry: true}
  - price: {asset: BTC, value: 9900}
  - advance: 5s
  - order: {id: m2, account: m, side: buy, qty: 0.4, price: 9900}
  - advance: 5s
  - get_order: a2
    expect: {status: open, filled: 0}
  - order: {id: m3, account: m, side: buy, qty: 100, price: 9600}
  - advance: 10s
  - get_order: a2
    expect: {status: filled, fills: [[9900, 0.4], [9600, 0.6]]}
  # A loss of 280, and 7 basis points of 10,000 and 9,720 (FX-17).
  - portfolio: a
    expect: {balances: {USD: 9706.196}}
