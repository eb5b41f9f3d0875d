"""FX-1 to FX-3, and C-10: the instruments and the kinds of order."""

from collections import Counter
from decimal import Decimal

import pytest

from kaisho_matching.contingent_orders import ContingentState
from support.flat import Ftx


def listed(story):
    found = story.play("- call: {ListInstruments: {page_size: 200}}")["instruments"]
    return {each["symbol"]: each for each in found}


def test_every_table_is_listed_with_its_own_steps():
    """FX-1."""
    instruments = listed(Ftx())
    assert Counter((each["product"], each["quote"]) for each in instruments.values()) == {
        ("spot", "USD"): 14,
        ("spot", "JPY"): 15,
        ("perpetual", "USD"): 20,
        ("quarterly", "USD"): 20,
    }
    for symbol, steps in {
        "BTC-PERP": ("1", "0.0001"),
        "BTC-20260626": ("1", "0.001"),
        "AVAX/USD": ("0.0005", "0.1"),
        "AVAX-PERP": ("0.001", "0.1"),
        "OMG/JPY": ("0.05", "0.5"),
        "IOST-PERP": ("0.000005", "10"),
    }.items():
        assert (instruments[symbol]["tick"], instruments[symbol]["lot"]) == steps


@pytest.mark.parametrize(
    ("terms", "rule"),
    [
        ("qty: 0.0001, price: 10000, symbol: BTC-20260327", "FX-1"),
        ("qty: 0.00015, price: 10000", "FX-1"),
        ("qty: 1, price: 10000.5", "FX-1"),
        ("qty: 1, price: 10000, tif: fok", "FX-2"),
        ("qty: 1, price: 10000, stop: 10100, retry: true", "FX-2"),
        ("qty: 1, stop: 10100, trigger_reference: last", "FX-2"),
        ("qty: 1, reduce_only: true, symbol: BTC/USD", "FX-2"),
        ("qty: 1, reduce_only: true", "C-10"),
        ("qty: 1, twap: 1m, twap_amount: 100", "FX-3"),
        ("qty: 1, price: 10000, symbol: BTC-20260925", "C-3"),
    ],
)
def test_an_order_the_venue_does_not_take_names_its_rule(terms, rule):
    Ftx().play(f"[{{order: {{id: o, account: m, side: buy, {terms}}}, expect: {{status: rejected, rule: {rule}}}}}]")


def test_a_fired_stop_does_not_rest_and_a_take_profit_does():
    """FX-2: the mark is the index, with no trade at all."""
    story = Ftx()
    story.play("""
    - order: {id: stop, account: n, side: sell, qty: 1, stop: 9900, price: 9900}
    - order: {id: gain, account: n, side: buy, qty: 1, take_profit: 9900, price: 9800}
    """)
    story.index(9901, wait="5s").play("[{get_order: stop, expect: {status: waiting}}]")
    story.index(9900, wait="5s").play("""
    - {get_order: stop, expect: {status: cancelled, filled: 0}}
    - {get_order: gain, expect: {status: open}}
    """)


def test_a_trigger_watches_the_median_and_not_the_last_trade():
    """FX-2, FX-9: a trade at 10,100 over a bid of 9,990 and an offer of 10,050 leaves the mark at 10,050."""
    story = Ftx()
    story.play("- order: {id: stop, account: n, side: buy, qty: 0.1, stop: 10100}")
    story.take("n", "buy", 1, 10_100, depth=100)
    story.rest("buy", 100, 9990)
    near = story.rest("sell", 100, 10_050)
    story.rest("sell", 100, 10_150)
    story.play(f"""
    - {{get_order: stop, expect: {{status: waiting}}}}
    - cancel: {near}
    - {{get_order: stop, expect: {{fills: [[10150, 0.1]]}}}}
    """)


def test_a_trailing_stop_by_percentage_follows_the_mark():
    """FX-2: 2% under a best of 10,400 is 10,192."""
    story = Ftx().holder("USD: 10000")
    story.play("- order: {id: t, account: a, side: sell, qty: 1, trail_percent: 2}")
    story.rest("buy", 100, 10_000)
    story.index(10_400, wait="5s").index(10_193, wait="5s").play("[{get_order: t, expect: {status: waiting}}]")
    story.index(10_192, wait="5s").play("[{get_order: t, expect: {fills: [[10000, 1]]}}]")


@pytest.mark.parametrize("trigger", ["stop: 9900", "trail: 100"])
def test_a_retried_order_is_sent_every_five_seconds_until_filled(trigger):
    """FX-2: first there is no bid, then too few for FX-5, then only 0.4 within FX-4's 2%."""
    story = Ftx().holder("USD: 10000")
    story.play(f"- order: {{id: o, account: a, side: sell, qty: 1, {trigger}, retry: true}}")
    story.index(9900, wait="5s").rest("buy", "0.4", 9900)
    story.play("""
    - advance: 5s
    - {get_order: o, expect: {status: open, filled: 0}}
    - order: {id: deep, account: m, side: buy, qty: 100, price: 9600}
    - advance: 4s
    - {get_order: o, expect: {filled: 0}}
    - advance: 1s
    - {get_order: o, expect: {status: open, filled: 0.4}}
    - advance: 5s
    - {get_order: o, expect: {status: filled, fills: [[9900, 0.4], [9600, 0.6]]}}
    """)


def test_brackets_are_independent_of_their_entry_and_of_each_other():
    """FX-2: 3% over 10,000 and 2% under it."""
    story = Ftx()
    story.play("""
    - order: {id: e, account: n, side: buy, qty: 1, price: 10000, take_profit_percent: 3, stop_loss_percent: 2}
    - cancel: e
    - order: {id: bid, account: m, side: buy, qty: 100, price: 9790}
    """)
    story.index(10_299, wait="5s").index(9801, wait="5s").play("[{get_order: e/sl, expect: {status: waiting}}]")
    story.index(9800, wait="5s").play("""
    - {get_order: e/sl, expect: {status: filled}}
    - {get_order: e/tp, expect: {status: waiting}}
    """)
    story.index(10_300, wait="5s").play("[{portfolio: n, expect: {positions: {BTC-PERP: -2}}}]")


@pytest.mark.parametrize(
    ("terms", "left"),
    [
        ("symbol: BTC-PERP, quantity: 0.25", (0.75, -2, 1)),
        ("symbol: BTC-PERP", (0, -2, 1)),
        ("side: sell", (0, -2, 0)),
        ("side: buy", (1, 0, 1)),
        ("", (0, 0, 0)),
    ],
)
def test_one_request_closes_what_it_names(terms, left):
    """FX-2."""
    story = Ftx().holder("USD: 20000")
    story.take("a", "sell", 2, 1000, "ETH-PERP", 400)
    story.take("a", "buy", 1, 10_000, "BTC-20260327", 400)
    for side, price, symbol in (("buy", 9990, "BTC-PERP"), ("sell", 1001, "ETH-PERP"), ("buy", 9990, "BTC-20260327")):
        story.rest(side, 100, price, symbol=symbol)
    story.play(f"""
    - call: {{ClosePositions: {{account: a, {terms}}}}}
    - portfolio: a
      expect: {{positions: {{BTC-PERP: {left[0]}, ETH-PERP: {left[1]}, BTC-20260327: {left[2]}}}}}
    """)


def test_reduce_only_orders_never_open_however_many_there_are():
    """C-10: the first is cut to 1. Once 0.6 has gone at the better price, it has 0.4 left to sell."""
    story = Ftx().holder("USD: 5000")
    story.rest("sell", 300, 10_400)
    story.play("""
    - {order: {id: r1, account: a, side: sell, qty: 5, price: 10100, reduce_only: true}, expect: {qty: 1}}
    - order: {id: r2, account: a, side: sell, qty: 0.6, price: 10050, reduce_only: true}
    - order: {id: r3, account: a, side: sell, qty: 1, price: 10150, reduce_only: true}
    - order: {id: r4, account: a, side: sell, qty: 1, stop: 9000, reduce_only: true}
    - {order: {id: t, account: n, side: buy, qty: 3, price: 10200}, expect: {fills: [[10050, 0.6], [10100, 0.4]]}}
    - {get_order: r3, expect: {status: cancelled, rule: C-10}}
    - {get_order: r4, expect: {status: cancelled, rule: C-10}}
    - {portfolio: a, expect: {positions: {BTC-PERP: 0}, balances: {USD: 5070}}}
    """)


def twap(terms, symbol="BTC/USD", deposit="USD: 20000"):
    story = Ftx(symbol)
    story.play(f"- account: {{id: a, deposit: {{{deposit}}}}}")
    story.rest("sell", 90, 10_000)
    story.rest("buy", 90, 9999)
    story.play(f"- order: {{id: t, account: a, twap: 10m, {terms}}}")
    return story


def slices(story):
    order = story.play("[{advance: 10m}, {get_order: t, expect: {status: filled}}]")
    return [Decimal(quantity) for _, quantity in order["fills"]]


@pytest.mark.parametrize("symbol", ["BTC/USD", "BTC-PERP"])
def test_a_twap_is_cut_evenly_over_its_duration(symbol):
    """FX-3: twenty slices, thirty seconds apart, the first at once."""
    story = twap("side: buy, qty: 1", symbol)
    story.play("[{advance: 299s}, {get_order: t, expect: {status: open, filled: 0.5}}]")
    assert slices(story) == [Decimal("0.05")] * 20


def test_no_slice_is_under_the_minimum_size():
    """FX-3."""
    assert slices(twap("side: buy, qty: 0.0003")) == [Decimal("0.0001")] * 3


def test_random_slices_differ_add_up_and_are_the_same_on_replay():
    """FX-3."""
    first, again = (slices(twap("side: buy, qty: 1, twap_random: true")) for _ in range(2))
    assert (first, sum(first)) == (again, 1)
    assert len(set(first)) > 5


@pytest.mark.parametrize(
    ("terms", "symbol"),
    [
        ("buy, twap_amount: 5000", "BTC/USD"),
        ("buy, twap_amount: 5000", "BTC-PERP"),
        ("sell, twap_amount: 5000", "BTC/USD"),
    ],
)
def test_a_twap_of_an_amount_trades_that_much_and_no_more(terms, symbol):
    """FX-3: 5,000 is 0.5 at 10,000, and in whole lots at 9,999."""
    assert sum(slices(twap(f"side: {terms}", symbol, "USD: 20000, BTC: 1"))) == Decimal("0.5")


@pytest.mark.parametrize(("terms", "filled"), [("qty: 1, price: 9999", 0), ("qty: 3", 2)])
def test_what_a_twap_has_not_filled_expires_at_the_end(terms, filled):
    """FX-3: for want of an offer at its limit, or of cash."""
    twap(f"side: buy, {terms}").play(f"""
    - advance: 599s
    - {{get_order: t, expect: {{status: open}}}}
    - advance: 1s
    - {{get_order: t, expect: {{status: expired, rule: FX-3, filled: {filled}}}}}
    """)


def test_a_cancelled_twap_sends_no_more():
    """FX-3."""
    twap("side: buy, qty: 1").play("""
    - advance: 30s
    - {cancel: t, expect: {status: cancelled}}
    - advance: 10m
    - {portfolio: a, expect: {balances: {USD: 19000, BTC: 0.1}}}
    """)


def test_a_twap_whose_arrears_are_too_large_for_the_book_still_catches_up():
    """FX-3, FX-5: after five minutes with no offer 5.5 is due, and 2% of the book is under 4."""
    story = Ftx()
    story.play("[{order: {id: t, account: n, side: buy, qty: 10, twap: 10m}}, {advance: 299s}]")
    story.rest("sell", 190, 10_000)
    assert sum(slices(story)) == 10


def test_a_twap_ends_with_its_contract():
    """FX-3, FX-11."""
    Ftx("BTC-20260327", "2026-03-27T02:54:55Z").play("""
    - order: {id: t, account: n, side: buy, qty: 1, twap: 10m}
    - advance: 5m
    - {get_order: t, expect: {status: expired, rule: FX-11}}
    """)


def test_a_retried_stop_that_is_rejected_as_it_fires_leaves_matching_too():
    """C-7: the account has no margin for it."""
    story = Ftx()
    story.play("- account: {id: a, deposit: {USD: 1}}")
    story.play("- order: {id: o, account: a, side: buy, qty: 1, stop: 10100, retry: true}")
    story.index(10_200, wait="5s").play("[{get_order: o, expect: {status: rejected}}]")
    assert not story.venue.machines["matching-0"].core.keep(ContingentState).armed
