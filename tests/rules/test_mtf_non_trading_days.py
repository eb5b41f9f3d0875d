"""MT-22: nothing settles on a non-trading day. MT-10: each payment of funding is notified."""

import pytest

from support.mtf import FUTURE, holds, move, mtf, notices, trade


def close(story, start, end, symbol=""):
    span = f'start_time_ns: "2026-03-{start}:00:00Z", end_time_ns: "2026-03-{end}:00:00Z"'
    story.play(f'- call: {{ScheduleClosure: {{{span}, symbol: "{symbol}"}}}}')


def paying_ten_an_hour():
    """From midnight, `a` pays `n` 10 USD an hour."""
    story = mtf(start="2026-03-02T22:59:10Z", a=10000)
    trade(story, "a", "n", 2)
    story.play("""
    - order: {id: bid, account: m, side: buy, qty: 1, price: 50030}
    - order: {id: ask, account: m, side: sell, qty: 1, price: 50050}
    """)
    return story


def test_funding_counts_in_equity_meanwhile_and_is_paid_and_notified_when_trading_resumes():
    story = paying_ten_an_hour()
    close(story, "03T00", "03T09")
    close(story, "03T09", "04T02")
    story.play("- advance: 2026-03-04T01:00:00Z")
    holds(story, "a", "balances: {USD: 10000}, equity: '~9830'")
    assert notices(story, "a") == []
    story.play("- advance: 1h")
    holds(story, "a", "balances: {USD: 9740}")
    for account, direction, total in (("a", "paid", -260), ("n", "received", 260)):
        told = notices(story, account, "funding")
        assert {(each["rule"], each["direction"]) for each in told} == {("MT-10", direction)}
        assert sum(int(each["amount"]) for each in told) == total
    story.audit()


@pytest.mark.parametrize("closure", [("03T00", "03T23"), ("03T01", "04T23"), ("03T00", "04T00", "PF_XBTUSD")])
def test_downtime_or_one_instruments_closure_postpones_nothing(closure):
    story = paying_ten_an_hour()
    close(story, *closure)
    story.play("- advance: 2026-03-03T02:00:00Z")
    holds(story, "a", "balances: {USD: 9980}")


def test_a_change_of_position_is_notified_too():
    story = paying_ten_an_hour()
    story.play("- advance: 2026-03-03T00:30:00Z")
    story.play("- order: {id: out, account: a, side: sell, qty: 0.5}")
    assert [each["amount"] for each in notices(story, "a", "funding")] == ["-5"]


def test_a_contract_expires_on_time_and_settles_at_that_price_when_trading_resumes():
    story = mtf(FUTURE, start="2026-03-26T23:00:00Z", a=10000)
    trade(story, "a", "m", 1)
    close(story, "27T00", "28T00")
    move(story, 51000)
    story.play("- advance: 2026-03-27T09:00:00Z")
    move(story, 40000)
    holds(story, "a", f"balances: {{USD: 10000}}, positions: {{{FUTURE}: 1}}, equity: 11000")
    story.play("- advance: 2026-03-28T00:00:00Z")
    holds(story, "a", f"balances: {{USD: 11000}}, positions: {{{FUTURE}: 0}}")
    story.audit()


def test_a_closure_may_span_all_of_time():
    story = mtf()
    story.play(
        '- call: {ScheduleClosure: {start_time_ns: "1970-01-01T00:00:01Z", end_time_ns: "2199-12-31T23:59:59Z"}}'
    )
    assert "non_trading_day" in [
        each["kind"] for each in story.play("- call: {ListAnnouncements: {}}")["announcements"]
    ]


@pytest.mark.parametrize(("trades", "left"), [(1, 10000), (2, 11000)])
def test_a_trade_can_be_cancelled_while_its_contract_waits_to_settle(trades, left):
    """MT-23."""
    story = mtf(FUTURE, start="2026-03-26T23:00:00Z", a=10000)
    for _ in range(trades):
        trade(story, "a", "m", 1)
    close(story, "27T00", "28T00")
    move(story, 51000)
    story.play(f"""
    - advance: 2026-03-27T09:00:00Z
    - call: {{CancelTrades: {{symbol: {FUTURE}, trade_id: 1, ground: malfunction}}}}
    - advance: 2026-03-28T00:00:00Z
    """)
    holds(story, "a", f"balances: {{USD: {left}}}, positions: {{{FUTURE}: 0}}")
    story.audit()
