# At 9,400 ann has 400 of equity and needs 470. Her equity would be nil at 9,000.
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
  - order: {id: more, account: ann, side: buy, qty: 0.01, price: 10000}
    expect: {status: rejected, rule: H-5}
  - order: {id: bid, account: bidder, side: buy, qty: 0.4, price: 9300}
  - price: {asset: BTC, value: 9400}
  - notices: ann
    expect:
      notices:
        - {kind: liquidation_started, rule: H-6, equity: 400, required: 470}
        - {rule: H-7, stage: full, quantity: 0.4, price: 9300, fee: 93}
        - {rule: H-9, stage: unwind, quantity: 0.6, price: 9000}
        - {kind: liquidation_ended}
  - portfolio: ann
    expect: {positions: {BTC-PERP: 0}, balances: {USD: 27}}
  - audit: {}
    expect: {balanced: true}
