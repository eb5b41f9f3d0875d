import pytest

from controls.cfd_venue import CFD, cfd
from members.restarting import Restarting, mtf, traded

REPLACE = f"""
    - account: {{id: desk, desk: true, deposit: {{JPY: 100000000}}}}
    - call: {{AddInstrument: {{symbol: NEW, base: BTC, tick: 1, lot: 0.00000001}}}}
    - call: {{ReplaceInstrument: {{symbol: {CFD}, successor: NEW, due_time_ns: "2026-03-02T18:30:00+09:00"}}}}
"""


def test_rights_move_from_shorts_to_longs_at_the_stated_time_less_the_fee():
    """BF-17."""
    story = cfd()
    story.play(f"""
    - call: {{AdjustRights: {{symbol: {CFD}, amount: 1000.00000001, fee: 100, due_time_ns: "2026-03-02T01:05:00Z"}}}}
    - order: {{id: o1, account: m, side: buy, qty: 0.5, price: 10000000}}
    - order: {{id: o2, account: a, side: sell, qty: 0.5, price: 10000000}}
    - advance: 5m
    - portfolio: a
      expect: {{balances: {{JPY: 100001350.00000001}}}}
    - portfolio: m
      expect: {{balances: {{JPY: 100000450}}}}
    - portfolio: b
      expect: {{balances: {{JPY: 99997999.99999998}}}}
    - call: {{AdjustRights: {{symbol: {CFD}, amount: 10}}}}
    - portfolio: m
      expect: {{balances: {{JPY: 100000455}}}}
    """)
    story.audit()


def test_transfers_of_an_asset_are_frozen_only_for_the_spell():
    """BF-17."""
    cfd().play("""
    - call: {FreezeTransfers: {asset: BTC, start_time_ns: "2026-03-02T01:01Z", until_time_ns: "2026-03-02T01:02Z"}}
    - deposit: {account: m, asset: BTC, amount: 1}
    - advance: 1m
    - deposit: {account: m, asset: BTC, amount: 1}
      expect: {status: rejected, rule: BF-17}
    - withdraw: {account: m, asset: BTC, amount: 1}
      expect: {status: rejected, rule: BF-17}
    - withdraw: {account: m, asset: JPY, amount: 10000}
    - advance: 1m
    - withdraw: {account: m, asset: BTC, amount: 1}
    """)


@pytest.mark.parametrize("shards", [1, 4])
def test_a_replacement_auctions_the_unwilling_and_carries_the_rest_with_nothing_realised(shards):
    """BF-18. The auction's price is beyond the divergence breaker's band. The house account takes the last 0.5."""
    story = cfd(shards=shards)
    story.play(f"""
    - account: {{id: c, deposit: {{JPY: 100000000}}}}
    - order: {{id: m0, account: m, side: sell, qty: 1, price: 10100000}}
    - order: {{id: c0, account: c, side: buy, qty: 1, price: 10100000}}
    {REPLACE.strip()}
    - order: {{id: n1, account: a, symbol: NEW, side: buy, qty: 1, price: 10000000}}
      expect: {{status: rejected, rule: BF-18}}
    - call: {{ConsentToReplacement: {{account: a, symbol: {CFD}}}}}
    - call: {{ConsentToReplacement: {{account: m, symbol: {CFD}}}}}
    - call: {{ConsentToReplacement: {{account: b, symbol: {CFD}}}}}
    - call: {{ConsentToReplacement: {{account: b, symbol: {CFD}, decline: true}}}}
    - call: {{ListReplacementConsents: {{symbol: {CFD}}}}}
      expect: {{consents: [{{account: a}}, {{account: m}}]}}
    - advance: 2026-03-02T18:30:00+09:00
    - book: {{}}
      expect: {{state: auction}}
    - call: {{ConsentToReplacement: {{account: b, symbol: {CFD}}}}}
      expect: {{status: rejected, rule: BF-18}}
    - call: {{LiftControl: {{control_id: 1}}}}
      expect: {{status: rejected, rule: BF-18}}
    - order: {{id: b1, account: b, side: sell, qty: 1, price: 10000000}}
      expect: {{status: rejected, rule: BF-18}}
    - order: {{id: d1, account: desk, side: sell, qty: 0.5, price: 10600000}}
    - advance: 2h
    - portfolio: a
      expect: {{positions: {{{CFD}: 0, NEW: 2}}, balances: {{JPY: 100000000}}, equity: 101191920}}
    - portfolio: m
      expect: {{positions: {{{CFD}: 0, NEW: -1}}, balances: {{JPY: 100000000}}, equity: 99495960}}
    - portfolio: b
      expect: {{positions: {{{CFD}: 0, NEW: 0}}, balances: {{JPY: 98791920}}}}
    - portfolio: c
      expect: {{positions: {{{CFD}: 0, NEW: 0}}, balances: {{JPY: 100495960}}}}
    - portfolio: desk
      expect: {{positions: {{{CFD}: 0, NEW: -1}}, equity: 100000000}}
    - order: {{id: a1, account: a, side: buy, qty: 1, price: 10000000}}
      expect: {{status: rejected, rule: BF-18}}
    - call: {{ListControls: {{}}}}
      expect: {{controls: []}}
    """)
    assert story.notices("b", "position_taken")[0]["quantity"] == "-0.5"
    assert story.notices("a", "position_carried")[0]["price"] == "10000000"
    story.audit()
    story.play("""
    - order: {id: n2, account: a, symbol: NEW, side: sell, qty: 2, price: 10000000}
    - order: {id: n3, account: m, symbol: NEW, side: buy, qty: 1, price: 10000000}
    - order: {id: n4, account: desk, symbol: NEW, side: buy, qty: 1, price: 10000000}
    - portfolio: a
      expect: {positions: {NEW: 0}, balances: {JPY: 99991920}}
    - portfolio: desk
      expect: {positions: {NEW: 0}, balances: {JPY: 100600000}}
    """)
    story.audit()


def test_carrying_over_does_not_meet_a_margin_call():
    """BF-12, BF-18."""
    cfd().play(f"""
    - account: {{id: c, deposit: {{JPY: 5000000}}}}
    - order: {{id: m0, account: m, side: sell, qty: 1, price: 10000000}}
    - order: {{id: c0, account: c, side: buy, qty: 1, price: 10000000}}
    {REPLACE.strip()}
    - call: {{ConsentToReplacement: {{account: c, symbol: {CFD}}}}}
    - advance: 2026-03-02T20:30:00+09:00
    - portfolio: c
      expect: {{positions: {{NEW: 1}}, margin_call: 4000}}
    - audit: {{}}
      expect: {{balanced: true}}
    """)


@pytest.mark.parametrize("call", ["LiftControl: {control_id: 1}", "RemoveInstrument: {symbol: NEW}"])
def test_a_replacement_that_is_called_off_leaves_the_market_alone(call):
    """BF-18."""
    cfd().play(f"""
    {REPLACE.strip()}
    - call: {{{call}}}
    - advance: 2026-03-02T19:00:00+09:00
    - book: {{}}
      expect: {{state: continuous}}
    - call: {{ListControls: {{}}}}
      expect: {{controls: []}}
    """)


def ftx():
    story = Restarting("ftx-japan", "BTC-PERP")
    story.play("""
    - price: {asset: BTC, value: 10000}
    - advance: 5s
    - account: {id: m, deposit: {USD: 10000000}}
    - account: {id: a, deposit: {USD: 100000}}
    - order: {id: m1, account: m, side: sell, qty: 100, price: 10000}
    """)
    return story


def test_only_resting_orders_beyond_the_distance_are_removed():
    """FX-2."""
    ftx().play("""
    - order: {id: o1, account: a, side: buy, qty: 1, price: 9700}
    - order: {id: o2, account: a, side: buy, qty: 1, price: 9699}
    - order: {id: o3, account: a, side: sell, qty: 1, price: 10301}
    - order: {id: o4, account: a, side: buy, qty: 1, price: 10400, stop: 10400}
    - call: {RemoveFarOrders: {symbol: BTC-PERP, percent: 1}}
      expect: {status: rejected, rule: FX-2}
    - call: {RemoveFarOrders: {symbol: BTC-PERP, percent: 3}}
      expect: {cancelled: 2, price: 10000}
    - book: {}
      expect: {bids: [[9700, 1]], asks: [[10000, 100]]}
    - get_order: o2
      expect: {status: cancelled, rule: FX-2}
    - get_order: o4
      expect: {status: waiting}
    """)


def test_a_perpetual_settles_at_its_end_date_and_not_at_one_that_was_lifted():
    """FX-13."""
    story = ftx()
    story.play("""
    - order: {id: a1, account: a, side: buy, qty: 1, price: 10000}
    - call: {SetEndDate: {symbol: BTC-20260327, due_time_ns: "2026-03-02T12:00:00Z"}}
      expect: {status: rejected, rule: FX-13}
    - call: {SetEndDate: {symbol: BTC-PERP, due_time_ns: "2026-03-02T10:30:00Z"}}
      expect: {status: rejected, rule: FX-13}
    - call: {SetEndDate: {symbol: BTC-PERP, due_time_ns: "2026-03-02T11:30:00Z"}}
    - call: {LiftControl: {control_id: 1}}
    - advance: 2026-03-02T11:40:00Z
    - call: {SetEndDate: {symbol: BTC-PERP, due_time_ns: "2026-03-02T13:00:00Z"}}
    - call: {SetEndDate: {symbol: BTC-PERP, due_time_ns: "2026-03-02T14:00:00Z"}}
    - price: {asset: BTC, value: 10200}
    - advance: 2026-03-02T13:59:59Z
    - get_order: m1
      expect: {status: open}
    - call: {LiftControl: {control_id: 3}}
      expect: {status: rejected, rule: FX-13}
    - advance: 1s
    - get_order: m1
      expect: {status: expired, rule: FX-13}
    - portfolio: a
      expect: {positions: {BTC-PERP: 0}, balances: {USD: 100200}}
    """)
    story.audit()


def test_a_replacement_works_under_tiered_margin_and_continuous_funding():
    """BF-18."""
    story = traded(mtf(replacement={"rule": "BF-18", "auction_for": "1m"}))
    story.play("""
    - account: {id: desk, desk: true, deposit: {USD: 1000000}}
    - call: {AddInstrument: {symbol: NEW, product: linear-perpetual, base: BTC, tick: 1, lot: 0.0001}}
    - call: {ReplaceInstrument: {symbol: PF_XBTUSD, successor: NEW, due_time_ns: "2026-03-02T10:01:00Z"}}
    - call: {ConsentToReplacement: {account: a, symbol: PF_XBTUSD}}
    - advance: 130s
    - portfolio: a
      expect: {positions: {NEW: 1}, balances: {USD: 1000000}}
    """)
    story.audit()
