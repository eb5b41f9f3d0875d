"""BF-1 to BF-5: sizes, limits, hours and kinds of order."""

import pytest

from support.flat import Cfd


@pytest.mark.parametrize(
    ("terms", "outcome"),
    [
        ("qty: 0.01, price: 9000000", "status: open"),
        ("qty: 0.01000001, price: 9000000", "status: open"),
        ("qty: 100, price: 9000000", "status: open"),
        ("qty: 0.00999999, price: 9000000", "status: rejected, rule: BF-1"),
        ("qty: 100.00000001, price: 9000000", "status: rejected, rule: BF-1"),
        ("qty: 0.010000001, price: 9000000", "status: rejected, rule: BF-1"),
        ("qty: 1, price: 9000000.5", "status: rejected, rule: BF-1"),
        ("qty: 1, price: 9000000, post_only: true", "status: rejected, rule: BF-4"),
        ("qty: 1, reduce_only: true", "status: rejected, rule: BF-4"),
        ("qty: 1, take_profit: 9000000", "status: rejected, rule: BF-4"),
        ("qty: 1, twap: 10m", "status: rejected, rule: BF-4"),
        ("qty: 1, stop: 11000000, retry: true", "status: rejected, rule: BF-4"),
    ],
)
def test_an_order_is_taken_only_within_the_sizes_and_kinds_listed(terms, outcome):
    Cfd().play(f"[{{order: {{id: o, account: m, side: buy, {terms}}}, expect: {{{outcome}}}}}]")


def test_the_house_account_queues_like_anyone_and_nobody_pays_a_fee():
    """BF-1."""
    Cfd(fees=True).play("""
    - account: {id: desk, desk: true, deposit: {JPY: 10000000}}
    - order: {id: m1, account: m, side: sell, qty: 1, price: 10000000}
    - order: {id: d1, account: desk, side: sell, qty: 1, price: 10000000}
    - order: {id: n1, account: n, side: buy, qty: 1.5}
    - {get_order: d1, expect: {filled: 0.5}}
    - {portfolio: desk, expect: {balances: {JPY: 10000000}}}
    - {portfolio: n, expect: {balances: {JPY: 50000000000}}}
    """)


def test_the_position_limit_counts_open_orders_on_the_same_side():
    """BF-2: 100 held and 400 bid is 500. Offers count against the other side."""
    story = Cfd().holder("JPY: 9000000000", 100)
    bids = [story.rest("buy", 100, 9_000_000, "a") for _ in range(4)]
    story.play(f"""
    - {{order: {{id: x, account: a, side: buy, qty: 0.01, price: 9000000}}, expect: {{status: rejected, rule: BF-2}}}}
    - {{order: {{id: s, account: a, side: sell, qty: 100, price: 11000000}}, expect: {{status: open}}}}
    - amend: {{id: {bids[0]}, qty: 99}}
    - {{order: {{id: y, account: a, side: buy, qty: 1, price: 9000000}}, expect: {{status: open}}}}
    - {{amend: {{id: y, qty: 1.00000001}}, expect: {{status: rejected, rule: BF-2}}}}
    """)


def test_holders_of_more_than_100_are_reported_and_can_be_given_a_lower_limit():
    """BF-2."""
    story = Cfd().holder("JPY: 9000000000", 100)
    story.play("[{call: {ListLargePositions: {}}, expect: {positions: []}}]")
    story.take("a", "buy", "0.01", 10_000_000)
    story.play("""
    - call: {SetPositionLimit: {symbol: BTC-CFD/JPY, account: a, limit: 50}}
    - call: {ListLargePositions: {}}
      expect: {positions: [{account: m, quantity: -100.01, limit: 500}, {account: a, quantity: 100.01, limit: 50}]}
    - {notices: a, expect: {notices: [{kind: position_limit, rule: BF-2, limit: 50}]}}
    - {order: {id: x, account: a, side: buy, qty: 0.01, price: 9000000}, expect: {status: rejected, rule: BF-2}}
    - {order: {id: s, account: a, side: sell, qty: 10, price: 11000000}, expect: {status: open}}
    - call: {SetPositionLimit: {symbol: BTC-CFD/JPY, account: a}}
    - {order: {id: y, account: a, side: buy, qty: 0.01, price: 9000000}, expect: {status: open}}
    """)


def test_maintenance_refuses_orders_and_transfers_from_0400_until_0410():
    """BF-3, C-16."""
    Cfd("03:59").play("""
    - advance: 59s
    - order: {id: a, account: m, side: buy, qty: 1, price: 9900000}
    - order: {id: b, account: m, side: buy, qty: 1, price: 9800000}
    - withdraw: {account: n, asset: JPY, amount: 1}
    - advance: 1s
    - {book: {}, expect: {state: closed, bids: [[9900000, 1], [9800000, 1]]}}
    - {order: {id: c, account: n, side: sell, qty: 1}, expect: {status: rejected, rule: BF-3}}
    - {order: {id: d, account: n, side: sell, qty: 1, stop: 9000000}, expect: {status: rejected, rule: BF-3}}
    - {amend: {id: a, price: 9900001}, expect: {status: rejected, rule: BF-3}}
    - {cancel: b, expect: {status: cancelled}}
    - advance: 599s
    - {withdraw: {account: n, asset: JPY, amount: 1}, expect: {status: rejected, rule: BF-3}}
    - {call: {MoveMarginIn: {account: n, asset: JPY, amount: 1}}, expect: {status: rejected, rule: BF-3}}
    - advance: 1s
    - withdraw: {account: n, asset: JPY, amount: 1}
    - {order: {id: e, account: n, side: sell, qty: 1}, expect: {fills: [[9900000, 1]]}}
    """)


def test_an_order_expires_after_30_days_or_sooner_if_it_asks():
    """BF-4: asking for longer changes nothing, and a waiting order expires too."""
    Cfd().play("""
    - order: {id: soon, account: m, side: buy, qty: 1, price: 9000000, expires: 2026-03-02T11:00:00+09:00}
    - order: {id: late, account: m, side: buy, qty: 1, price: 9000000, expires: 2026-06-01T00:00:00+09:00}
    - order: {id: stop, account: m, side: buy, qty: 1, stop: 11000000}
    - advance: 1h
    - {get_order: soon, expect: {status: expired, rule: BF-4}}
    - advance: 2026-04-01T09:59:59+09:00
    - {get_order: late, expect: {status: open}}
    - advance: 1s
    - {get_order: late, expect: {status: expired, rule: BF-4}}
    - {get_order: stop, expect: {status: expired, rule: BF-4}}
    - {portfolio: m, expect: {required_margin: 0}}
    """)


@pytest.mark.parametrize(("tif", "filled"), [("ioc", "0.5"), ("fok", "0")])
def test_the_first_legs_time_in_force_binds_the_later_one(tif, filled):
    """BF-4: the exit finds only 0.5 bid, and does not rest."""
    Cfd().play(f"""
    - account: {{id: a, deposit: {{JPY: 5000000}}}}
    - order: {{id: m1, account: m, side: sell, qty: 1, price: 10000000}}
    - order: {{id: m2, account: m, side: buy, qty: 0.5, price: 9990000}}
    - ifd:
        - {{id: in, account: a, side: buy, qty: 1, price: 10000000, tif: {tif}}}
        - {{id: out, account: a, side: sell, qty: 1, price: 9990000}}
      expect: {{status: filled}}
    - {{get_order: out, expect: {{status: cancelled, filled: {filled}}}}}
    """)


def test_both_exits_of_an_ifdoco_close_without_margin():
    """BF-4, BF-8: the account has nothing to spare, and its stop sells at 9,790,000 for a loss of 210,000."""
    story = Cfd()
    story.play("""
    - account: {id: a, deposit: {JPY: 5000000}}
    - order: {id: m1, account: m, side: sell, qty: 1, price: 10000000}
    - ifdoco:
        - {id: in, account: a, side: buy, qty: 1, price: 10000000}
        - {id: gain, account: a, side: sell, qty: 1, price: 10300000}
        - {id: loss, account: a, side: sell, qty: 1, stop: 9800000}
    - {get_order: gain, expect: {status: open}}
    - order: {id: m2, account: m, side: buy, qty: 1, price: 9790000}
    """)
    story.take("n", "sell", "0.01", 9_800_000)
    story.play("""
    - {get_order: loss, expect: {fills: [[9790000, 1]]}}
    - {get_order: gain, expect: {status: cancelled, rule: C-8}}
    - {portfolio: a, expect: {balances: {JPY: 4790000}, required_margin: 0}}
    """)


def test_a_trailing_stop_follows_the_last_trade_and_not_spot():
    """BF-4, C-7: the best is 10,300,000, so it fires at 10,200,000."""
    story = Cfd().holder("JPY: 5000000")
    story.play("- order: {id: t, account: a, side: sell, qty: 1, trail: 100000}")
    story.move(10_300_000).move(10_200_001, spot=10_000_000)
    story.play("[{get_order: t, expect: {status: waiting}}]")
    story.rest("buy", 1, 10_150_000)
    story.take("n", "sell", "0.01", 10_200_000)
    story.play("[{get_order: t, expect: {fills: [[10150000, 1]]}}]")


def test_an_order_that_could_reach_the_customers_own_is_refused_however_it_comes():
    """BF-5: at market, by amendment, as a fired stop, or from a second account. A broker's other client may."""
    story = Cfd()
    story.play("""
    - account: {id: a, member: broker, owner: ann, deposit: {JPY: 50000000}}
    - account: {id: a2, member: broker, owner: ann, deposit: {JPY: 50000000}}
    - account: {id: b, member: broker, owner: bob, deposit: {JPY: 50000000}}
    - order: {id: own, account: a, side: sell, qty: 1, price: 10200000}
    - {order: {id: x, account: a, side: buy, qty: 1}, expect: {status: rejected, rule: BF-5}}
    - {order: {id: y, account: a2, side: buy, qty: 1, price: 10200000}, expect: {status: rejected, rule: BF-5}}
    - order: {id: bid, account: a, side: buy, qty: 1, price: 10199999}
    - {amend: {id: bid, price: 10200000}, expect: {status: rejected, rule: BF-5}}
    - cancel: bid
    - {order: {id: stop, account: a, side: buy, qty: 1, stop: 10200000}, expect: {status: waiting}}
    - {order: {id: z, account: b, side: buy, qty: 0.5, price: 10200000}, expect: {status: filled}}
    - {get_order: stop, expect: {status: rejected, rule: BF-5}}
    """)


def test_a_closure_and_a_halt_refuse_orders_and_keep_the_book():
    """C-14."""
    Cfd().play("""
    - order: {id: a, account: m, side: buy, qty: 1, price: 9900000}
    - call: {ScheduleClosure: {start_time_ns: 2026-03-02T11:00:00+09:00, end_time_ns: 2026-03-02T12:00:00+09:00}}
    - advance: 1h
    - {order: {id: x, account: n, side: sell, qty: 1}, expect: {status: rejected}}
    - advance: 1h
    - halt: {}
    - {order: {id: y, account: n, side: sell, qty: 1}, expect: {status: rejected, rule: C-14}}
    - resume: {}
    - {order: {id: z, account: n, side: sell, qty: 1}, expect: {fills: [[9900000, 1]]}}
    - {call: {RemoveInstrument: {symbol: BTC-CFD/JPY}}, expect: {status: rejected, rule: BF-1}}
    """)
