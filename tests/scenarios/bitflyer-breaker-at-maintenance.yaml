# BF-3, BF-7: a halt that is running at 04:00 finishes first. The stop that its trade fires waits for 04:10.
venue: bitflyer-cfd
start: 2026-03-02T03:58:00+09:00
symbol: BTC-CFD/JPY
steps:
  - price: {asset: BTC, value: 10000000}
  - account: {id: m, deposit: {JPY: 5000000000}}
  - account: {id: n, deposit: {JPY: 5000000000}}
  - account: {id: a, deposit: {JPY: 10000000}}
  - order: {id: a1, account: a, side: buy, qty: 1, stop: 10600000}
  - order: {id: m1, account: m, side: sell, qty: 1, price: 10600000}
  - order: {id: n1, account: n, side: buy, qty: 1, price: 10600000}
  - advance: 3m
  - order: {id: m2, account: m, side: sell, qty: 1, price: 10700000}
    expect: {status: open}
  - price: {asset: BTC, source: dealer_mid, value: 10500000}
  - advance: 2m
  - book: {}
    expect: {state: closed, last: 10600000}
  - get_order: a1
    expect: {status: waiting}
  - advance: 7m
  - get_order: a1
    expect: {fills: [[10700000, 1]]}
