import pytest

from controls.cfd_venue import CFD, cfd
from kaisho.v1 import controls_pb2


def test_a_size_limit_binds_new_and_enlarged_orders_until_it_lapses():
    """BF-16."""
    cfd().play("""
    - order: {id: o1, account: m, side: buy, qty: 2, price: 9900000}
    - call: {LimitOrderSize: {quantity: 1, until_time_ns: "2026-03-02T10:05:00+09:00"}}
    - order: {id: o2, account: m, side: buy, qty: 1.01, price: 9900000}
      expect: {status: rejected, rule: BF-16}
    - order: {id: o3, account: m, side: buy, qty: 1, price: 9900000}
    - amend: {id: o3, qty: 2}
      expect: {status: rejected, rule: BF-16}
    - amend: {id: o1, qty: 1.5}
    - advance: 5m
    - amend: {id: o3, qty: 2}
    """)


@pytest.mark.parametrize(
    ("banned", "order"),
    [
        ("limit", "price: 9000000"),
        ("market", "tif: gtc"),
        ("stop", "stop: 11000000"),
        ("stop_limit", "stop: 11000000, price: 11000000"),
        ("trailing", "trail: 100000"),
        ("fok", "price: 9000000, tif: fok"),
    ],
)
def test_a_ban_binds_its_account_and_type_alone(banned, order):
    """BF-16."""
    others = ", ".join(sorted({"market", "stop", "stop_limit", "trailing", "ioc", "fok"} - {banned}))
    cfd().play(f"""
    - call: {{BanOrderTypes: {{order_types: [{banned}], account: a}}}}
    - call: {{BanOrderTypes: {{order_types: [{others}], account: m}}}}
    - order: {{id: o1, account: a, side: buy, qty: 1, {order}}}
      expect: {{status: rejected, rule: BF-16}}
    - order: {{id: o2, account: m, side: buy, qty: 1, {order}}}
    - call: {{LiftControl: {{control_id: 1}}}}
    - order: {{id: o3, account: a, side: buy, qty: 1, {order}}}
    """)


def test_a_ban_on_one_kind_of_link_leaves_the_others():
    """BF-16."""
    cfd().play("""
    - call: {BanOrderTypes: {order_types: [oco]}}
    - oco: [{id: o1, account: m, side: buy, qty: 1, price: 9000000}, {id: o2, account: m, side: buy, qty: 1}]
      expect: {status: rejected, rule: BF-16}
    - ifd: [{id: o3, account: m, side: buy, qty: 1, price: 9000000}, {id: o4, account: m, side: sell, qty: 1}]
      expect: {status: open}
    """)


def test_a_suspension_cancels_what_it_would_refuse_and_a_member_sees_only_what_binds_it():
    """BF-16."""
    story = cfd()
    story.play("""
    - order: {id: o1, account: a, side: buy, qty: 1, price: 9900000}
    - order: {id: o2, account: a, side: sell, qty: 2, price: 10100000}
    - call: {SuspendTrading: {allow_closing: true}}
    - book: {}
      expect: {bids: [], asks: [[10100000, 2]]}
    - order: {id: o3, account: a, side: sell, qty: 2.01, price: 10100000}
      expect: {status: rejected, rule: BF-16}
    - order: {id: o4, account: b, side: buy, qty: 2, price: 9900000}
    - call: {SuspendTrading: {account: b}}
    - get_order: o4
      expect: {status: cancelled, rule: BF-16}
    - order: {id: o5, account: b, side: buy, qty: 1, price: 9900000}
      expect: {status: rejected, rule: BF-16}
    """)
    seen = [story.venue.call(controls_pb2.ListControlsRequest(), member=member).controls for member in "ab"]
    assert [[each.control_id for each in controls] for controls in seen] == [[1], [1, 2]]


def test_a_closed_account_is_sold_out_and_can_only_take_its_money():
    """BF-16."""
    story = cfd()
    story.play(f"""
    - order: {{id: o1, account: m, side: buy, qty: 2, price: 9900000}}
    - call: {{CloseAccount: {{account: a}}}}
    - portfolio: a
      expect: {{positions: {{{CFD}: 0}}}}
    - order: {{id: o2, account: a, side: buy, qty: 1, price: 9900000}}
      expect: {{status: rejected, rule: BF-16}}
    - withdraw: {{account: a, asset: JPY, amount: 99800000}}
    """)
    story.audit()


def test_at_a_closing_date_positions_are_closed_and_none_can_be_opened():
    """BF-16."""
    cfd().play(f"""
    - order: {{id: o1, account: m, side: buy, qty: 3, price: 9900000}}
    - call: {{SetClosingDate: {{account: a, due_time_ns: "2026-03-02T10:05:00+09:00"}}}}
    - advance: 299s
    - portfolio: a
      expect: {{positions: {{{CFD}: 2}}}}
    - advance: 1s
    - portfolio: a
      expect: {{positions: {{{CFD}: 0}}}}
    - portfolio: b
      expect: {{positions: {{{CFD}: -2}}}}
    - order: {{id: o2, account: a, side: buy, qty: 1, price: 9900000}}
      expect: {{status: rejected, rule: BF-16}}
    """)


@pytest.mark.parametrize(
    ("enforcement", "left", "controls"),
    [
        ("", 2, "[{kind: closing_only, rule: BF-2}]"),
        ("reduce", 0.5, "[]"),
        ("close_account", 0, "[{kind: account_closed}]"),
    ],
)
def test_an_unmet_demand_to_reduce_to_the_limit_is_enforced_and_a_met_one_is_not(enforcement, left, controls):
    """BF-2."""
    how = enforcement and f", enforcement: {enforcement}"
    cfd().play(f"""
    - call: {{DemandReduction: {{account: a, symbol: {CFD}, due_time_ns: "2026-03-02T10:05:00+09:00"}}}}
      expect: {{status: rejected, rule: BF-2}}
    - call: {{SetPositionLimit: {{account: a, symbol: {CFD}, limit: 0.5}}}}
    - call: {{DemandReduction: {{account: a, symbol: {CFD}, due_time_ns: "2026-03-02T10:05:00+09:00"{how}}}}}
    - call: {{DemandReduction: {{account: b, symbol: {CFD}, quantity: 1, due_time_ns: "2026-03-02T10:05:00+09:00"}}}}
    - order: {{id: o1, account: b, side: sell, qty: 0.01, price: 10100000}}
      expect: {{status: rejected, rule: BF-2}}
    - order: {{id: o2, account: m, side: sell, qty: 1, price: 10000000}}
    - order: {{id: o3, account: b, side: buy, qty: 1, price: 10000000}}
    - order: {{id: o4, account: m, side: buy, qty: 3, price: 9900000}}
    - advance: 5m
    - portfolio: a
      expect: {{positions: {{{CFD}: {left}}}}}
    - call: {{ListControls: {{}}}}
      expect: {{controls: {controls}}}
    """)


@pytest.mark.parametrize(
    "call",
    [
        "LimitOrderSize: {quantity: 0}",
        "LimitOrderSize: {quantity: 1, account: nobody}",
        "BanOrderTypes: {}",
        "SuspendTrading: {symbol: nothing}",
        "SuspendTrading: {until_time_ns: '2020-01-01T00:00:00Z'}",
        f"CloseAccount: {{account: a, reason: {'x' * 1001}}}",
        "SetClosingDate: {}",
        f"AdjustRights: {{symbol: {CFD}, amount: 1, fee: 2}}",
        "LiftControl: {control_id: 1}",
    ],
    ids=lambda call: call[:40],
)
def test_a_malformed_control_is_refused_and_changes_nothing(call):
    cfd().play(f"""
    - call: {{{call}}}
      expect: {{status: rejected, rule: C-3}}
    - call: {{ListControls: {{}}}}
      expect: {{controls: []}}
    - notices: a
      expect: {{notices: []}}
    """)
