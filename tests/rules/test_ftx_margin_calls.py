"""FX-14 and FX-15: alerts, the margin call and the loss-cut."""

import pytest

from support.flat import Ftx


def called(day="2026-03-02", deposit="USD: 5000"):
    """Long 1 from 10,000, at 9,000 at 09:00."""
    story = Ftx(start=f"{day}T08:00:00+09:00").holder(deposit).index(9000)
    story.play(f"- advance: {day}T09:00:00+09:00")
    return story


def owed(story):
    return story.play("- portfolio: a")["margin_call"]


def three_positions(start="10:00"):
    """1 BTC-PERP, 10 ETH-PERP and 0.2 of a quarterly need 5,000, 5,000 and 1,000, which is all there is."""
    story = Ftx(start=start).holder("USD: 11000")
    story.take("a", "buy", 10, 1000, "ETH-PERP", 1000)
    story.take("a", "buy", "0.2", 10_000, "BTC-20260626", 100)
    return story


def held(story):
    return story.play("- portfolio: a")["positions"]


def test_an_account_is_alerted_each_time_it_falls_below_and_not_called_until_0900():
    """FX-14."""
    story = Ftx().holder("USD: 5100").index(9900)
    assert story.notices("a") == []
    story.index(9899).index(9000).index(9900).index(9899)
    assert (story.notices("a"), owed(story)) == ([("margin_alert", "FX-14")] * 2, "0")
    story.play(
        "[{order: {id: x, account: a, side: buy, qty: 0.01, price: 9899}, expect: {status: rejected, rule: FX-13}}]"
    )


@pytest.mark.parametrize(("deposit", "call"), [("6000", "0"), ("5999.99", "0.01")])
def test_a_call_is_made_only_below_required_margin(deposit, call):
    """FX-14."""
    assert owed(called(deposit=f"USD: {deposit}")) == call


@pytest.mark.parametrize(
    ("day", "due"),
    [
        ("2026-03-02", "2026-03-03"),
        ("2026-03-07", "2026-03-10"),
        ("2026-03-19", "2026-03-23"),
        ("2026-05-01", "2026-05-07"),
        ("2026-12-30", "2027-01-04"),
        ("2026-12-31", "2027-01-05"),
    ],
)
def test_the_deadline_is_the_second_bank_day(day, due):
    """FX-14: a Monday, a Saturday, the eve of the equinox, Golden Week and the new year."""
    called(day).play(f"""
    - {{call: {{GetPortfolio: {{account: a}}}}, expect: {{margin_call_due_time_ns: "{due}T00:00:00Z"}}}}
    """)


def test_while_a_call_stands_an_account_can_only_close_and_sell():
    """FX-14."""
    called(deposit="USD: 4000, BTC: 0.2").index(11_000).play("""
    - {order: {id: x, account: a, side: buy, qty: 0.001, price: 11000}, expect: {status: rejected, rule: FX-14}}
    - order: {id: y, account: a, side: buy, qty: 0.001, price: 11000, symbol: BTC/USD}
      expect: {status: rejected, rule: FX-14}
    - {withdraw: {account: a, asset: BTC, amount: 0.01}, expect: {status: rejected, rule: FX-14}}
    - {order: {id: c, account: a, side: sell, qty: 1, price: 11100}, expect: {status: open}}
    - {order: {id: s, account: a, side: sell, qty: 0.2, price: 11100, symbol: BTC/USD}, expect: {status: open}}
    - {portfolio: a, expect: {margin_call: 1100}}
    """)


def test_deposits_and_closing_cover_a_call():
    """FX-14: 20,000 yen is 200; 0.1 BTC at half of 9,000 is 450; closing 0.05 frees 250 at the execution price."""
    story = called()
    story.play("[{deposit: {account: a, asset: JPY, amount: 20000}}, {deposit: {account: a, asset: BTC, amount: 0.1}}]")
    story.take("a", "sell", "0.05", 9000, depth=100)
    assert owed(story) == "100"
    story.play("- deposit: {account: a, asset: USD, amount: 100}")
    story.rest("buy", 10, 9000)
    story.play("[{advance: 1d}, {portfolio: a, expect: {positions: {BTC-PERP: 0.95}, margin_call: 0}}]")


def test_a_later_shortfall_keeps_the_first_deadline_and_the_greater_amount():
    """FX-14: 1,000 on Friday, 1,500 on Saturday and 200 on Sunday."""
    story = called("2026-03-06")
    assert owed(story.index(8500, wait="1d")) == "1500"
    assert owed(story.index(9800, wait="1d")) == "1500"
    story.rest("buy", 10, 9800)
    story.play("[{advance: 1d}, {portfolio: a, expect: {positions: {BTC-PERP: 0}, balances: {USD: 4800}}}]")


def with_a_bid():
    """5,000 for the position and 480 for a bid in ETH; a fall of 400 leaves a call for that."""
    story = Ftx(start="08:00").holder("USD: 5480")
    story.play("- order: {id: bid, account: a, side: buy, qty: 1, price: 960, symbol: ETH-PERP}")
    story.index(9600, wait="1h")
    assert owed(story) == "400"
    return story


def test_when_due_the_holds_of_cancelled_orders_count_as_cover():
    """FX-14."""
    story = with_a_bid()
    story.rest("buy", 10, 9600)
    story.play("""
    - order: {id: stop, account: a, side: sell, qty: 1, stop: 8000}
    - {get_order: bid, expect: {status: open}}
    - advance: 1d
    - {get_order: bid, expect: {status: cancelled, rule: FX-14}}
    - {get_order: stop, expect: {status: waiting}}
    - {portfolio: a, expect: {positions: {BTC-PERP: 1}, margin_call: 0}}
    """)


def test_closing_a_position_that_an_older_order_opened_during_the_call_counts_too():
    """FX-14: it frees 480."""
    story = with_a_bid()
    deep = story.rest("buy", 100, 955, symbol="ETH-PERP")
    story.rest("sell", 1, 960, "n", "ETH-PERP")
    assert (held(story)["ETH-PERP"], owed(story)) == ("1", "400")
    story.play(f"[{{call: {{ClosePositions: {{account: a, symbol: ETH-PERP}}}}}}, {{cancel: {deep}}}]")
    assert owed(story) == "0"


def test_when_due_the_largest_loss_since_execution_goes_whole_and_the_rest_stay():
    """FX-14: ETH has lost 600 and BTC 500, though since the last settlement only BTC has lost anything."""
    story = three_positions("08:00").index(940, "ETH", "1h").index(9500)
    story.rest("buy", 10, 9500)
    story.rest("buy", 20, 940, symbol="ETH-PERP")
    story.play("- advance: 1d")
    assert (held(story), owed(story)) == ({"BTC-PERP": "1", "BTC-20260626": "0.2"}, "0")
    story.audit()


@pytest.mark.parametrize("cause", ["call", "loss-cut"])
def test_cover_that_arrives_before_anything_could_be_sold_saves_the_position(cause):
    """FX-14, FX-15: positions are closed only until the account is covered."""
    story = called().index(9000, wait="1d") if cause == "call" else Ftx().holder("USD: 5000").index(5000)
    story.play("""
    - {call: {GetPortfolio: {account: a}}, expect: {liquidating: true}}
    - deposit: {account: a, asset: USD, amount: 5000}
    """)
    story.rest("buy", 10, 9000 if cause == "call" else 5000)
    story.play("[{advance: 5s}, {call: {GetPortfolio: {account: a}}, expect: {liquidating: false}}]")
    assert held(story) == {"BTC-PERP": "1"}


def test_a_loss_cut_stops_at_cancelling_limit_orders_if_that_restores_required_margin():
    """FX-15: 9,800 less a loss of 4,001 and a hold of 4,800 is 999. Without the hold it is 5,799."""
    story = Ftx().holder("USD: 9800")
    story.play("""
    - order: {id: bid, account: a, side: buy, qty: 10, price: 960, symbol: ETH-PERP}
    - order: {id: offer, account: a, side: sell, qty: 1, price: 10400}
    - order: {id: stop, account: a, side: sell, qty: 1, stop: 5000}
    - order: {id: trail, account: a, side: sell, qty: 1, trail: 6000}
    """)
    story.index(6000).play("[{get_order: bid, expect: {status: open}}]")
    story.index(5999).play("""
    - {get_order: bid, expect: {status: cancelled, rule: FX-15}}
    - {get_order: offer, expect: {status: cancelled, rule: FX-15}}
    - {get_order: stop, expect: {status: waiting}}
    - {get_order: trail, expect: {status: waiting}}
    - {call: {GetPortfolio: {account: a}}, expect: {liquidating: false, equity: 5799}}
    """)


def test_a_loss_cut_closes_largest_loss_first_until_net_assets_reach_required_margin():
    """FX-15: losses of 4,000, 800 and 4,010 leave 2,190, under 2,200. That covers only the quarterly's 1,000."""
    story = three_positions().index(6000).index(600, "ETH")
    for quantity, price, symbol in ((1, 6000, "BTC-PERP"), (10, 599, "ETH-PERP"), (1, 6000, "BTC-20260626")):
        story.rest("buy", quantity, price, symbol=symbol)
    story.index(599, "ETH", "5s").play("[{portfolio: a, expect: {equity: 2190, required_margin: 1000}}]")
    steps = [each for each in story.play("- notices: a")["notices"] if each["kind"] == "liquidation_step"]
    assert [each["price"] for each in steps] == ["599", "6000"]


@pytest.mark.parametrize(("leverage", "level"), [(10, 9400), (4, 8000)])
def test_a_corporate_is_cut_below_the_greater_of_20_percent_and_4_percent_of_value(leverage, level):
    """FX-15: at 10, 400 rather than 200, of 1,000; at 4, 500 of 2,500."""
    story = Ftx().holder(f"USD: {10_000 // leverage}", terms=f"type: corporate, leverage: {leverage}")
    story.play(
        f"[{{call: {{ListPositions: {{account: a}}}}, expect: {{positions: [{{liquidation_price: {level - 1}}}]}}}}]"
    )
    story.index(level).rest("buy", 1, level - 10)
    assert held(story) == {"BTC-PERP": "1"}
    assert held(story.index(level - 1, wait="5s")) == {}


def test_a_fall_in_the_yen_alone_can_cut_an_account():
    """FX-12, FX-15: after a loss of 3,000, 500,000 yen at 125 leaves exactly 1,000."""
    story = Ftx().holder("JPY: 500000").index(7000).index(125, "USD/JPY")
    story.rest("buy", 1, 7000)
    assert held(story) == {"BTC-PERP": "1"}
    assert held(story.index("125.01", "USD/JPY", "5s")) == {}


def test_forced_orders_can_leave_a_deficit_but_their_fees_do_not_add_to_it():
    """C-17, C-19, FX-15: half at 5,000 and, a second later, half at 4,800. Only the opening fee of 7 is paid."""
    story = Ftx(fees=True).holder("USD: 5007").index(5000)
    story.rest("buy", "0.5", 5000)
    story.rest("buy", 1, 4800)
    story.play("""
    - advance: 2s
    - {portfolio: a, expect: {positions: {BTC-PERP: 0}, balances: {USD: -100}}}
    - deposit: {account: a, asset: BTC, amount: 1}
    - {withdraw: {account: a, asset: BTC, amount: 0.1}, expect: {status: rejected, rule: FX-15}}
    - call: {CoverDeficit: {account: a}}
    - {portfolio: a, expect: {balances: {USD: 0, BTC: 0.98}}}
    - withdraw: {account: a, asset: BTC, amount: 0.1}
    """)
    story.audit()


def test_a_forced_order_goes_no_further_than_2_percent_in_one_second():
    """C-17, FX-4: 5,800 is more than 2% under 6,000."""
    story = Ftx().holder("USD: 5000").index(6000)
    story.rest("buy", "0.5", 6000)
    story.rest("buy", 1, 5800)
    assert held(story.index(5999, wait="5s")) == {"BTC-PERP": "0.5"}
    story.play("[{advance: 1s}, {portfolio: a, expect: {positions: {BTC-PERP: 0}, balances: {USD: 900}}}]")
