# 11,200 is 12% up. The first auction only moves the reference to 11,000; the second trades.
venue: harbour.toml
start: 2026-03-02T10:00:00Z
symbol: BTC-PERP
steps:
  - price: {asset: BTC, value: 10000}
  - account: {id: maker, deposit: {USD: 1000000}}
  - account: {id: bidder, deposit: {USD: 1000000}}
  - account: {id: ann, deposit: {USD: 1000}}
  - order: {id: s, account: maker, side: sell, qty: 1, price: 10000}
  - order: {id: b, account: ann, side: buy, qty: 1, price: 10000}
  - order: {id: ask, account: maker, side: sell, qty: 1, price: 11200}
  - order: {id: bid, account: bidder, side: buy, qty: 1, price: 11200}
    expect: {status: open, filled: 0}
  - advance: 2m
  - book: {}
    expect: {state: auction}
  - advance: 2m
  - book: {}
    expect: {state: continuous, last: 11200}
