"""Closing orders that overlap, OCO pairs, and contingent orders during a shortfall, on the CFD."""

import pytest

from support.flat import CFD, Cfd


def test_the_first_fill_of_a_triggered_leg_cancels_the_other():
    """BF-4, C-8."""
    story = Cfd().holder("JPY: 5000000")
    story.play("""
    - oco:
        - {id: up, account: a, side: sell, qty: 1, price: 10300000}
        - {id: down, account: a, side: sell, qty: 1, stop: 9900000, price: 9950000}
    """)
    story.move(9_900_000).play("""
    - {get_order: down, expect: {status: open}}
    - {get_order: up, expect: {status: open}}
    - order: {id: b, account: n, side: buy, qty: 0.4, price: 9950000}
    - {get_order: up, expect: {status: cancelled, rule: C-8}}
    - {get_order: down, expect: {status: open, filled: 0.4}}
    """)


def test_of_two_legs_that_one_trade_triggers_only_one_fills():
    """BF-4, C-8."""
    story = Cfd().holder("JPY: 50000000")
    story.rest("buy", 5, 9_700_000)
    story.play("""
    - oco:
        - {id: one, account: a, side: sell, qty: 1, stop: 9900000}
        - {id: two, account: a, side: sell, qty: 1, stop: 9800000}
    - order: {id: s, account: n, side: sell, qty: 0.01}
    - {get_order: one, expect: {status: filled}}
    - {get_order: two, expect: {status: cancelled, rule: C-8, filled: 0}}
    """)


@pytest.mark.parametrize(("deposit", "position"), [(5_000_000, 0), (50_000_000, -1)])
def test_a_second_closing_order_opens_a_position_only_with_margin(deposit, position):
    """BF-8, C-12: one sweep reaches both. The loss on the first leaves 4,900,000 of the smaller deposit."""
    story = Cfd().holder(f"JPY: {deposit}")
    story.play(f"""
    - order: {{id: one, account: a, side: sell, qty: 1, price: 9900000}}
    - order: {{id: two, account: a, side: sell, qty: 1, price: 10000000}}
    - {{portfolio: a, expect: {{required_margin: 5000000}}}}
    - order: {{id: b, account: n, side: buy, qty: 2, price: 10000000}}
    - {{portfolio: a, expect: {{positions: {{{CFD}: {position}}}}}}}
    """)
    story.audit()


def test_a_closing_order_becomes_new_in_its_whole_size_once_the_position_is_smaller():
    """BF-8, C-12."""
    story = Cfd().holder("JPY: 5000000")
    story.play("""
    - order: {id: whole, account: a, side: sell, qty: 1, price: 10400000}
    - order: {id: part, account: a, side: sell, qty: 0.5, price: 10300000}
    """)
    story.take("a", "sell", "0.2", 10_000_000)
    story.play("""
    - {get_order: whole, expect: {status: cancelled, rule: C-12}}
    - {get_order: part, expect: {status: open}}
    """)


def test_closing_orders_cannot_open_a_position_in_an_account_that_may_only_close():
    """BF-2, BF-8: the account has the margin, but has been told to reduce."""
    story = Cfd().holder("JPY: 50000000")
    story.play(f"""
    - order: {{id: one, account: a, side: sell, qty: 1, price: 10100000}}
    - order: {{id: two, account: a, side: sell, qty: 1, price: 10200000}}
    - call: {{DemandReduction: {{account: a, symbol: {CFD}, quantity: 0.5, due_time_ns: 2026-03-03T10:00:00+09:00}}}}
    - order: {{id: stop, account: a, side: sell, qty: 1, stop: 9000000}}
    - order: {{id: b, account: n, side: buy, qty: 2, price: 10200000}}
    - {{get_order: two, expect: {{status: cancelled, rule: C-12}}}}
    - {{portfolio: a, expect: {{positions: {{{CFD}: 0}}}}}}
    """)


def test_below_100_percent_only_contingent_orders_that_close_stay_or_are_taken():
    """BF-11."""
    story = Cfd().holder("JPY: 5100000")
    story.play("""
    - order: {id: adds, account: a, side: buy, qty: 0.01, trail: 900000}
    - order: {id: flips, account: a, side: sell, qty: 1.5, stop: 9000000}
    - order: {id: closes, account: a, side: sell, qty: 1, stop: 9000000}
    """)
    story.move(9_800_000).play("""
    - {get_order: adds, expect: {status: cancelled, rule: BF-11}}
    - {get_order: flips, expect: {status: cancelled, rule: BF-11}}
    - {get_order: closes, expect: {status: waiting}}
    - {order: {id: again, account: a, side: buy, qty: 0.01, stop: 11000000}, expect: {status: rejected, rule: BF-11}}
    - {order: {id: second, account: a, side: sell, qty: 1, stop: 9100000}, expect: {status: waiting}}
    - {amend: {id: closes, qty: 2}, expect: {status: rejected, rule: BF-11}}
    - {amend: {id: closes, trigger: 9200000}, expect: {status: waiting}}
    - ifd:
        - {id: out, account: a, side: sell, qty: 1, price: 10200000}
        - {id: in, account: a, side: buy, qty: 1, price: 9600000}
      expect: {status: rejected, rule: BF-11}
    """)


def test_a_margin_call_cancels_and_refuses_stops_that_would_add():
    """BF-12: spot has risen, and the position is margined at spot from 18:00."""
    story = Cfd("17:00").holder("JPY: 5100000")
    story.play("""
    - order: {id: adds, account: a, side: buy, qty: 0.01, stop: 11000000}
    - price: {asset: BTC, value: 10400000}
    - advance: 1h
    - {get_order: adds, expect: {status: cancelled, rule: BF-12}}
    - price: {asset: BTC, value: 10000000}
    - {order: {id: again, account: a, side: buy, qty: 0.01, stop: 11000000}, expect: {status: rejected, rule: BF-12}}
    """)


@pytest.mark.parametrize(("quantity", "rule", "state"), [(1, "BF-7", "auction"), (2, "C-5", "continuous")])
def test_an_fok_order_starts_the_auction_only_if_the_band_alone_stops_it(quantity, rule, state):
    """BF-6, BF-7."""
    story = Cfd()
    story.rest("sell", "0.5", 10_000_000)
    story.rest("sell", "0.5", 10_600_000)
    story.play(f"""
    - order: {{id: b, account: n, side: buy, qty: {quantity}, tif: fok}}
      expect: {{status: cancelled, rule: {rule}, filled: 0}}
    - {{book: {{}}, expect: {{state: {state}, bids: []}}}}
    """)


def test_a_forced_order_in_an_auction_goes_before_a_limit_order_at_a_better_price():
    """C-17: the sell-out is limited to 9,500,000, and the other sale asks only 9,400,000."""
    story = Cfd("17:00").holder("JPY: 5000000")
    story.play(f"""
    - advance: 2026-03-03T16:58:00+09:00
    - auction: {{}}
    - order: {{id: low, account: n, side: sell, qty: 1, price: 9400000}}
    - advance: 3m
    - order: {{id: b, account: m, side: buy, qty: 1.5, price: 9800000}}
    - resume: {{}}
    - {{portfolio: a, expect: {{positions: {{{CFD}: 0}}}}}}
    - {{get_order: low, expect: {{filled: 0.5}}}}
    """)
