"""The rules that every venue has, at their edges. The scenario files show their plain cases."""

import pytest

from kaisho.v1 import orders_pb2, trading_pb2, types_pb2
from support import Story


def spot(tick=1, lot=1, **changes):
    story = Story("basic", "ABC/USD", **changes)
    story.play(f"""
    - list: {{base: ABC, quote: USD, tick: {tick}, lot: {lot}}}
    - account: {{id: a, deposit: {{USD: 1000000, ABC: 1000}}}}
    - account: {{id: b, deposit: {{USD: 1000000, ABC: 1000}}}}
    - account: {{id: p, deposit: {{USD: 1000}}}}
    """)
    return story


def trade_at(story, price):
    story.play(f"""
    - order: {{id: s{price}, account: a, side: sell, qty: 1, price: {price}}}
    - order: {{id: b{price}, account: b, side: buy, qty: 1, price: {price}}}
      expect: {{status: filled}}
    """)


def buy(account, name, quantity, price):
    order = orders_pb2.NewOrder(
        client_order_id=name, symbol="ABC/USD", side=types_pb2.SIDE_BUY, quantity=quantity, price=price
    )
    return trading_pb2.Instruction(place=trading_pb2.PlaceOrderRequest(account=account, order=order))


def test_a_trade_finer_than_a_balance_rounds_against_both_sides():
    """C-2: 0.00003 x 0.00070 is 0.000000021."""
    story = spot("0.00007", "0.00003")
    story.play("""
    - order: {id: s, account: a, side: sell, qty: 0.00003, price: 0.0007}
    - order: {id: b, account: p, side: buy, qty: 0.00003, price: 0.0007}
    - portfolio: p
      expect: {balances: {USD: 999.99999997}}
    - portfolio: a
      expect: {balances: {USD: 1000000.00000002}}
    """)
    story.audit()


@pytest.mark.parametrize(
    "fields",
    [
        "qty: -1, price: 100",
        "qty: 1, price: 0",
        "qty: 1, price: -5",
        "qty: 1.5, price: 100",
        "qty: 1.000000001, price: 100",
        "qty: NaN, price: 100",
        "qty: 1e999999, price: 100",
        "qty: 1, price: 1234567890123456789",
        "qty: １, price: 100",
        "qty: 1, stop: 99.5",
        "qty: 1, stop: 99, trail: 2",
        "qty: 1, trail_percent: 100",
        "qty: 1, price: 100, symbol: XYZ",
        "qty: 1, price: 100, short: true",
    ],
)
def test_an_order_out_of_form_is_refused_and_nothing_is_rounded(fields):
    spot().play(f"""
    - order: {{id: o, account: a, side: buy, {fields}}}
      expect: {{status: rejected, rule: C-3}}
    - book: {{}}
      expect: {{bids: []}}
    """)


def test_ids_are_any_text_within_the_limit_but_not_the_venues_own():
    """C-3."""
    spot().play(f"""
    - account: {{id: "口座 *.>=1", deposit: {{USD: 100}}}}
    - order: {{id: {"x" * 64}, account: "口座 *.>=1", side: buy, qty: 1, price: 1}}
      expect: {{status: open}}
    - order: {{id: {"x" * 65}, account: a, side: buy, qty: 1, price: 1}}
      expect: {{status: rejected, rule: C-3}}
    - order: {{id: o, account: nobody, side: buy, qty: 1, price: 1}}
      expect: {{status: rejected, rule: C-3}}
    - account: {{id: "@fees"}}
      expect: {{status: rejected, rule: C-3}}
    - deposit: {{account: a, asset: USD, amount: -1}}
      expect: {{status: rejected, rule: C-3}}
    """)


def test_an_account_has_only_so_many_open_and_waiting_orders():
    spot(limits={"open_orders": 3, "waiting_orders": 1}).play("""
    - order: {id: w1, account: a, side: buy, qty: 1, stop: 200}
    - order: {id: w2, account: a, side: buy, qty: 1, stop: 200}
      expect: {status: rejected, rule: C-3, reason: An account has at most 1 waiting orders.}
    - order: {id: o1, account: a, side: buy, qty: 1, price: 1}
    - order: {id: o2, account: a, side: buy, qty: 1, price: 1}
    - order: {id: o3, account: a, side: buy, qty: 1, price: 1}
      expect: {status: rejected, rule: C-3}
    - cancel: w1
    - order: {id: w3, account: a, side: buy, qty: 1, stop: 200}
    """)


def test_a_buy_holds_its_fee_and_a_market_buy_leaves_room_for_it():
    """C-4: ten at 100 would cost 1,010."""
    spot(fees={"rule": "F-1", "tiers": [{"maker": 0, "taker": "1%"}]}).play("""
    - order: {id: o1, account: p, side: buy, qty: 10, price: 100}
      expect: {status: rejected, rule: C-4, reason: The order needs 1010 USD; 1000 is free.}
    - order: {id: s, account: a, side: sell, qty: 10, price: 100}
    - order: {id: o2, account: p, side: buy, qty: 10}
      expect: {status: cancelled, rule: C-4, fills: [[100, 9]]}
    - portfolio: p
      expect: {balances: {USD: 91, ABC: 9}}
    """)


def test_funds_that_a_cancel_in_the_same_batch_frees_can_be_spent():
    """C-4: risk is behind matching here, and waits rather than refuses."""
    cancel = trading_pb2.Instruction(cancel=trading_pb2.CancelOrderRequest(account="p", client_order_id="1"))
    batch = [
        buy("p", "1", "10", "100"),
        cancel,
        buy("p", "2", "10", "100"),
        buy("p", "3", "1", "1"),
        trading_pb2.Instruction(),
    ]
    results = spot().venue.call(trading_pb2.TradeRequest(instructions=batch)).results
    assert [(orders_pb2.OrderStatus.Name(each.status)[13:], each.refusal.rule) for each in results] == [
        ("OPEN", ""),
        ("CANCELLED", ""),
        ("OPEN", ""),
        ("REJECTED", "C-4"),
        ("UNSPECIFIED", "C-3"),
    ]


def test_fok_counts_only_what_self_trade_prevention_and_funds_leave():
    """C-5."""
    spot().play("""
    - order: {id: own, account: a, side: sell, qty: 5, price: 100}
    - order: {id: other, account: b, side: sell, qty: 6, price: 101}
    - order: {id: f1, account: a, side: buy, qty: 7, price: 101, tif: fok, stp: cancel_maker}
      expect: {status: cancelled, rule: C-5, filled: 0}
    - order: {id: f2, account: p, side: buy, qty: 10, tif: fok}
      expect: {status: cancelled, filled: 0}
    - book: {}
      expect: {asks: [[100, 5], [101, 6]]}
    """)


def test_a_refused_amendment_leaves_the_order_and_its_hold():
    """C-6."""
    spot().play("""
    - order: {id: o, account: p, side: buy, qty: 10, price: 90, post_only: true}
    - order: {id: s, account: a, side: sell, qty: 1, price: 95}
    - amend: {id: o, price: 101}
      expect: {status: rejected, rule: C-4, price: 90}
    - amend: {id: o, price: 95}
      expect: {status: rejected, rule: C-5, price: 90}
    - amend: {id: o, price: 90.5}
      expect: {status: rejected, rule: C-3}
    - withdraw: {account: p, asset: USD, amount: 101}
      expect: {status: rejected, rule: C-4}
    - amend: {id: o, qty: 5}
    - withdraw: {account: p, asset: USD, amount: 550}
    - cancel: o
    - amend: {id: o, qty: 6}
      expect: {status: rejected, rule: C-6}
    """)


def test_a_waiting_order_holds_nothing_can_be_amended_and_is_checked_when_it_fires():
    """C-7."""
    story = spot()
    trade_at(story, 100)
    story.play("""
    - order: {id: big, account: p, side: buy, qty: 50, price: 120, stop: 110}
      expect: {status: waiting}
    - order: {id: moved, account: p, side: buy, qty: 50, price: 105, take_profit: 90}
    - amend: {id: moved, qty: 2, trigger: 95}
      expect: {status: waiting, qty: 2}
    """)
    trade_at(story, 110)
    trade_at(story, 95)
    story.play("""
    - get_order: big
      expect: {status: rejected, rule: C-4}
    - get_order: moved
      expect: {status: open, qty: 2}
    """)


def test_orders_fired_together_enter_oldest_first_even_when_one_must_wait_for_its_account():
    """C-7: a's second market buy waits for its first, and b's does not overtake it."""
    story = spot()
    story.play("""
    - account: {id: m, deposit: {ABC: 10}}
    - order: {id: first, account: a, side: buy, qty: 1, stop: 100}
    - order: {id: second, account: a, side: buy, qty: 1, stop: 99}
    - order: {id: third, account: b, side: buy, qty: 1, stop: 98}
    - order: {id: m0, account: m, side: sell, qty: 1, price: 100}
    - order: {id: m1, account: m, side: sell, qty: 1, price: 101}
    - order: {id: m2, account: m, side: sell, qty: 1, price: 102}
    - order: {id: m3, account: m, side: sell, qty: 1, price: 103}
    - order: {id: go, account: p, side: buy, qty: 1, price: 100}
    """)
    assert [story.play(f"- get_order: {name}")["fills"] for name in ("first", "second", "third")] == [
        [["101", "1"]],
        [["102", "1"]],
        [["103", "1"]],
    ]


def test_a_trailing_stop_with_no_reference_anchors_on_the_first():
    """C-7."""
    story = spot()
    story.play("- order: {id: t, account: p, side: buy, qty: 1, price: 1, trail: 5}")
    for price, status in ((100, "waiting"), (90, "waiting"), (94, "waiting"), (95, "open")):
        trade_at(story, price)
        story.play(f"[{{get_order: t, expect: {{status: {status}}}}}]")


def test_a_firing_leg_frees_its_siblings_funds_and_a_cancelled_parent_takes_its_children():
    """C-8: both legs of the pair sell the account's only share."""
    story = spot()
    trade_at(story, 100)
    story.play("""
    - account: {id: h, deposit: {ABC: 1}}
    - oco:
        - {id: target, account: h, side: sell, qty: 1, price: 120}
        - {id: guard, account: h, side: sell, qty: 1, stop: 90}
    - order: {id: bid, account: p, side: buy, qty: 1, price: 80}
    - ifdoco:
        - {id: entry, account: p, side: buy, qty: 1, price: 70}
        - {id: up, account: p, side: sell, qty: 1, price: 130}
        - {id: down, account: p, side: sell, qty: 1, stop: 95}
    """)
    trade_at(story, 90)
    story.play("""
    - get_order: target
      expect: {status: cancelled, rule: C-8}
    - get_order: guard
      expect: {status: filled, fills: [[80, 1]]}
    - get_order: down
      expect: {status: waiting}
    - cancel: entry
    - get_order: down
      expect: {status: cancelled, rule: C-8}
    """)


def test_one_sweep_fills_only_one_leg_of_a_pair_and_a_group_is_refused_whole():
    """C-8."""
    spot().play("""
    - oco:
        - {id: near, account: a, side: sell, qty: 2, price: 100}
        - {id: far, account: a, side: sell, qty: 2, price: 101}
    - order: {id: all, account: b, side: buy, qty: 4, price: 101, tif: fok}
      expect: {status: cancelled, filled: 0}
    - order: {id: some, account: b, side: buy, qty: 4, price: 101, tif: ioc}
      expect: {fills: [[100, 2]]}
    - ifd:
        - {id: entry, account: p, side: buy, qty: 1, price: 70}
        - {id: exit, account: p, side: sell, qty: 1, price: 80.5}
      expect: {status: rejected, rule: C-3}
    - book: {}
      expect: {bids: [], asks: []}
    """)


def test_self_trade_prevention_is_between_accounts_of_one_member():
    """C-9."""
    spot().play("""
    - account: {id: a2, member: a, deposit: {USD: 1000}}
    - order: {id: s, account: a, side: sell, qty: 1, price: 100}
    - order: {id: o, account: a2, side: buy, qty: 1, price: 100, stp: cancel_taker}
      expect: {status: cancelled, rule: C-9}
    """)


def test_a_repeat_gets_the_first_outcome_and_an_id_belongs_to_its_account():
    """C-11."""
    story = spot()
    story.play("""
    - order: {id: o, account: p, side: buy, qty: 11, price: 100}
      expect: {status: rejected, rule: C-4}
    - deposit: {account: p, asset: USD, amount: 1000}
    - order: {id: o, account: p, side: buy, qty: 11.0, price: 100, tif: gtc}
      expect: {status: rejected, rule: C-4}
    - order: {id: o, account: a, side: buy, qty: 1, price: 50}
      expect: {status: open}
    """)
    twice = story.venue.call(trading_pb2.TradeRequest(instructions=[buy("b", "x", "1", "50")] * 2)).results
    assert twice[0] == twice[1]
    story.play("[{book: {}, expect: {bids: [[50, 2]]}}]")


def test_market_orders_share_an_auction_pro_rata_and_a_buy_counts_only_for_its_cash():
    """C-13: p's 1,000 covers 10 of its 30; 10 lots go 10:10:10, and the odd one to the first."""
    story = spot()
    story.play("""
    - auction: {}
    - order: {id: s, account: b, side: sell, qty: 10, price: 100}
    - order: {id: m1, account: a, side: buy, qty: 10}
    - order: {id: m2, account: p, side: buy, qty: 30}
    - order: {id: m3, account: a, side: buy, qty: 10}
    - order: {id: limit, account: a, side: buy, qty: 5, price: 100}
    - resume: {}
    - get_order: m1
      expect: {status: cancelled, rule: C-13, fills: [[100, 4]]}
    - get_order: m2
      expect: {status: cancelled, fills: [[100, 3]]}
    - get_order: limit
      expect: {status: open, filled: 0}
    """)
    story.audit()


def test_an_auction_across_a_trillion_empty_ticks_finds_the_last_price():
    """C-13: trying each tick would never finish."""
    story = spot("0.00000001")
    trade_at(story, 77)
    story.play("""
    - auction: {}
    - order: {id: high, account: a, side: buy, qty: 1, price: 10000}
    - order: {id: low, account: b, side: sell, qty: 1, price: 0.00000001}
    - resume: {}
    - get_order: high
      expect: {fills: [[77, 1]]}
    """)


def test_a_halt_of_the_venue_takes_cancels_only_and_covers_new_listings():
    """C-14."""
    spot().play("""
    - order: {id: o, account: a, side: buy, qty: 1, price: 50}
    - call: {Halt: {reason: Fire drill.}}
    - list: {symbol: NEW, base: NEW, tick: 1, lot: 1}
    - order: {id: n, account: a, side: buy, qty: 1, price: 50, symbol: NEW}
      expect: {status: rejected, rule: C-14, reason: Fire drill.}
    - order: {id: w, account: a, side: buy, qty: 1, stop: 50}
      expect: {status: rejected, rule: C-14}
    - amend: {id: o, price: 51}
      expect: {status: rejected, rule: C-14}
    - cancel: o
      expect: {status: cancelled}
    - call: {Resume: {}}
    - book: NEW
      expect: {state: continuous}
    """)


def test_a_cancelled_trade_returns_its_fee_and_can_leave_a_debt_that_blocks_withdrawals():
    """C-15."""
    story = spot(fees={"rule": "F-1", "tiers": [{"maker": 0, "taker": "1%"}]})
    trade_at(story, 90)
    story.play("""
    - order: {id: s, account: a, side: sell, qty: 2, price: 100}
    - order: {id: o, account: p, side: buy, qty: 2, price: 100}
    - withdraw: {account: p, asset: ABC, amount: 2}
    - bust: {order: o}
    - bust: {order: o}
      expect: {status: rejected, rule: C-15}
    - portfolio: p
      expect: {balances: {USD: 1000, ABC: -2}}
    - withdraw: {account: p, asset: USD, amount: 1}
      expect: {status: rejected, rule: C-15}
    - get_order: o
      expect: {status: filled}
    - book: {}
      expect: {last: 90}
    - call: {ListFills: {account: a}}
      expect: {fills: [{kind: fill}, {kind: fill}, {kind: trade_cancelled, rule: C-15, fill: {cancelled: true}}]}
    """)
    story.audit()


def test_an_order_expires_at_its_instant_and_not_before():
    """C-16."""
    spot().play("""
    - order: {id: o, account: p, side: buy, qty: 10, price: 100, expires: 2026-03-02T19:01:00+09:00}
    - advance: 2026-03-02T10:00:59.999999999Z
    - get_order: o
      expect: {status: open}
    - advance: 1ns
    - get_order: o
      expect: {status: expired, rule: C-16}
    - withdraw: {account: p, asset: USD, amount: 1000}
    - advance: 2026-03-01T00:00:00Z
      expect: {status: rejected, rule: C-16}
    """)


def test_removing_an_instrument_ends_its_orders_and_frees_their_funds():
    spot().play("""
    - order: {id: o, account: p, side: buy, qty: 10, price: 100}
    - order: {id: t, account: a, side: buy, qty: 10, twap: 1h}
    - call: {RemoveInstrument: {symbol: ABC/USD}}
    - get_order: t
      expect: {status: expired}
    - withdraw: {account: p, asset: USD, amount: 1000}
    - order: {id: late, account: a, side: buy, qty: 1, price: 100}
      expect: {status: rejected, reason: The operator has removed ABC/USD.}
    - call: {ListInstruments: {include_delisted: true, search: abc}}
      expect: {instruments: [{symbol: ABC/USD, delisted: true}]}
    """)


def test_lists_come_in_pages():
    story = spot()
    story.venue.call(trading_pb2.TradeRequest(instructions=[buy("a", str(number), "1", "1") for number in range(12)]))
    for kind in (trading_pb2.ListOpenOrdersRequest, trading_pb2.ListOrderHistoryRequest):
        pages = [story.venue.call(kind(account="a", page_size=5))]
        while pages[-1].next_page_token:
            pages.append(story.venue.call(kind(account="a", page_size=5, page_token=pages[-1].next_page_token)))
        assert [[int(order.client_order_id) for order in page.orders] for page in pages] == [
            [0, 1, 2, 3, 4],
            [5, 6, 7, 8, 9],
            [10, 11],
        ]
        story.venue.call(trading_pb2.CancelAllOrdersRequest(account="a"))
    latest = story.venue.call(trading_pb2.ListOrderHistoryRequest(account="a", page_size=2, newest_first=True))
    assert [order.client_order_id for order in latest.orders] == ["11", "10"]
