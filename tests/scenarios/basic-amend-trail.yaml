# C-6, C-7: a trailing stop's new distance is measured from the best price that it has already seen.
venue: basic
start: 2026-03-02T10:00:00Z
symbol: X/USD
steps:
  - list: {base: X, quote: USD, tick: 1, lot: 1}
  - account: {id: m, deposit: {USD: 100000, X: 100}}
  - account: {id: a, deposit: {X: 1}}
  - order: {id: t, account: a, side: sell, qty: 1, trail: 5}
  - order: {id: s1, account: m, side: sell, qty: 1, price: 200}
  - order: {id: b1, account: m, side: buy, qty: 1}
  - amend: {id: t, trail_percent: 10}
    expect: {status: waiting}
  - order: {id: b2, account: m, side: buy, qty: 5, price: 190}
  - order: {id: s2, account: m, side: sell, qty: 1}
  - amend: {id: t, trail: 10.5}
    expect: {status: rejected, rule: C-3}
  - amend: {id: t, trail_percent: 100}
    expect: {status: rejected, rule: C-3}
  - amend: {id: t, trail: 10, trail_percent: 5}
    expect: {status: rejected, rule: C-3}
  - amend: {id: b2, trail: 10}
    expect: {status: rejected, rule: C-6}
  - amend: {id: t, trail: 11}
    expect: {status: waiting}
  - call: {GetOrder: {account: a, client_order_id: t}}
    expect: {order: {amended_trail: 11, terms: {trail: 5}}}
  # The price is already 10 below its best.
  - amend: {id: t, trail: 10}
  - get_order: t
    expect: {status: filled, fills: [[190, 1]]}
