"""A TWAP keeps trying (FX-3), and counts among an account's open orders (FX-6)."""

import pytest

from kaisho_domain import times
from kaisho_domain.events.instructions import Enter
from support.flat import Ftx


@pytest.mark.parametrize("size", ["qty: 0.0001", "qty: 0.01", "twap_amount: 100"])
def test_a_twap_fills_from_an_offer_made_in_its_last_second(size):
    story = Ftx("BTC/USD")
    story.play(f"[{{order: {{id: t, account: n, side: buy, {size}, twap: 1m}}}}, {{advance: 59s}}]")
    story.rest("sell", 10, 10_000)
    story.play("[{advance: 1s}, {get_order: t, expect: {status: filled}}]")


def test_a_twap_outlasts_a_want_of_funds_and_says_so_if_it_expires():
    story = Ftx("BTC/USD")
    story.rest("sell", 50, 10_000)
    for name in ("a", "b"):
        story.play(f"""
        - account: {{id: {name}, deposit: {{USD: 5000}}}}
        - order: {{id: {name}, account: {name}, side: buy, qty: 1, price: 10000, twap: 100s}}
        """)
    result = story.play("""
    - advance: 98s
    - deposit: {account: a, asset: USD, amount: 5000}
    - advance: 2s
    - {get_order: a, expect: {status: filled}}
    - {get_order: b, expect: {status: expired, rule: FX-3, filled: 0.5}}
    """)
    assert "refused under C-4" in result["reason"]


def test_slices_that_a_thin_book_made_small_grow_again():
    story = Ftx("BTC/USD")
    story.rest("sell", "0.0001", 10_000)
    story.play("[{order: {id: t, account: n, side: buy, qty: 1, twap: 4m}}, {advance: 2m}]")
    story.rest("sell", 50, 10_000)
    story.play("[{advance: 2m}, {get_order: t, expect: {status: filled}}]")


def test_a_long_twap_is_retried_a_bounded_number_of_times():
    story, entered = Ftx("BTC/USD", funding=False, series=False, orders={"twap_retry_every": "0.000000001s"}), []
    story.venue.observers.append(lambda logged: entered.extend(logged.events((Enter,))))
    story.play(f"- order: {{id: t, account: n, side: buy, qty: 0.0001, twap: {times.duration_text(times.HOUR)}}}")
    story.play("[{advance: 1h}, {get_order: t, expect: {status: expired, rule: FX-3}}]")
    assert 1000 <= len(entered) <= 1002


def test_what_is_left_of_a_twap_counts_against_later_orders_on_its_side():
    story = Ftx("BTC/USD")
    story.rest("sell", 90, 10_000)
    story.play("""
    - {order: {id: t, account: n, side: buy, qty: 80, twap: 1h}, expect: {filled: 4}}
    - {order: {id: o1, account: n, side: buy, qty: 25, price: 9700}, expect: {status: rejected, rule: FX-6}}
    - {order: {id: o2, account: n, side: buy, twap_amount: 240001, twap: 1h}, expect: {status: rejected, rule: FX-6}}
    - order: {id: o3, account: n, side: buy, qty: 25, price: 9600}
    - order: {id: o4, account: n, side: sell, qty: 80, price: 11000}
    - cancel: t
    - order: {id: o5, account: n, side: buy, qty: 76, price: 9600}
    """)
