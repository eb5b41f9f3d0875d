# The mark is 0.24% over the index for an hour, so longs pay a 24th of that: 1 on 10,000.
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
  - order: {id: bid, account: bidder, side: buy, qty: 1, price: 10024}
  - order: {id: ask, account: maker, side: sell, qty: 1, price: 10030}
  - advance: 1h
  - prices: {}
    expect: {mark: 10024, funding_rate: 0.0001}
  - portfolio: ann
    expect: {balances: {USD: 999}}
