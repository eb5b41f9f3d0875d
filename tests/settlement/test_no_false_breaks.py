"""C-2, C-12, C-15: settlement's own arithmetic finds no fault in what the real risk and matching do."""

import random
from decimal import Decimal

import pytest

from settlement.driver import Driver

# The venue, its instrument and margin currency, BTC's price, the tick, and a quantity's step.
MARKETS = [
    ("bitflyer-cfd", "BTC-CFD/JPY", "JPY", 10_000_000, "1777", "0.01234567"),
    ("ftx-japan", "BTC-PERP", "USD", 10_000, "1", "0.0007"),
    ("cf-mtf", "PI_XBTUSD", "BTC", 8000, "0.5", "137"),
    ("cf-mtf", "PF_XBTUSD", "USD", 8000, "1", "0.0137"),
]


@pytest.mark.parametrize(("venue", "symbol", "currency", "price", "tick", "step"), MARKETS)
def test_random_trades_funding_and_cancellations_end_flat_with_no_break(venue, symbol, currency, price, tick, step):
    dice = random.Random(symbol)
    # Without the rules that would refuse these thin books' orders, or the cancelling of an old trade.
    lifted = {"ftx-japan": {"depth_limits": False}, "cf-mtf": {"reviews": False}}
    driver = Driver(venue, symbol, fees=True, **lifted.get(venue, {}))
    driver.play(f"- price: {{asset: BTC, value: {price}}}")
    for account in "abc":
        driver.play(f"- account: {{id: {account}, margin_currency: {currency}, deposit: {{{currency}: 1000000000}}}}")
    driver.play("- advance: 5s")
    trades = []

    def trade(buyer, seller, quantity):
        at, number = price + Decimal(tick) * dice.randint(-20, 20), len(trades)
        driver.play(f"""
        - order: {{id: s{number}, account: {seller}, side: sell, qty: {quantity}, price: {at}}}
        - order: {{id: b{number}, account: {buyer}, side: buy, qty: {quantity}, price: {at}}}
          expect: {{status: filled}}
        """)
        trades.append(f"b{number}")

    for round_number in range(12):
        for _ in range(3):
            trade(*dice.sample("abc", 2), Decimal(step) * dice.randint(1, 3))
        driver.play("- advance: 2h")
        if round_number % 2:
            driver.play(f"- bust: {{order: {trades[round_number]}}}")
    driver.restart()
    for account in "ab":
        for position in driver.do("ListPositions", account=account).positions:
            quantity = Decimal(position.quantity)
            trade(*((account, "c") if quantity < 0 else ("c", account)), abs(quantity))
    assert driver.ledger(f"@clearing/{symbol}") == driver.ledger(f"@funding/{symbol}") == {}
    assert "close" in {line.kind for line in driver.do("ListLedgerLines", account="a", page_size=1000).lines}
    driver.audit()
