# MT-14, MT-16, MT-21. Two positions need 240 and 80, so they share equity of 100 as 75 to 25.
venue: cf-mtf
start: 2026-03-02T10:00:10Z
symbol: PF_XBTUSD
fees: none
steps:
  - price: {asset: BTC, value: 50000}
  - price: {asset: ETH, value: 2000}
  - account: {id: m, deposit: {USD: 100000}}
  - account: {id: n, deposit: {USD: 100000}}
  - account: {id: a, deposit: {USD: 1624.8, BTC: 0.01}}
  - order: {id: m1, account: m, side: sell, qty: 1, price: 50000}
  - order: {id: a1, account: a, side: buy, qty: 1, price: 50000}
  - order: {id: n1, account: n, side: buy, qty: 8, price: 2000, symbol: PF_ETHUSD}
  - order: {id: a2, account: a, side: sell, qty: 8, price: 2000, symbol: PF_ETHUSD}
  - price: {asset: BTC, value: 48000}
  - portfolio: m
    expect: {positions: {PF_XBTUSD: 0}, balances: {USD: 102075}}
  - portfolio: n
    expect: {positions: {PF_ETHUSD: 0}, balances: {USD: 100025}}
  # The 475.2 owed is met at the index, in two rounded parts, which leaves the haircut with the member.
  - portfolio: a
    expect: {balances: {USD: 0, BTC: "~0.00010000"}}
  - audit: {}
    expect: {balanced: true}
