"""Leveraged traders. They set no stops and meet no margin calls, so that the venue's own rules have to act."""

from collections import deque
from dataclasses import dataclass
from fractions import Fraction
from random import Random
from typing import Final

from kaisho.v1 import trading_pb2
from kaisho_domain import money
from kaisho_domain.instruments import BUY, SELL, Instrument
from kaisho_sim.stress.client import StressClient, funds_worth, order_size, quantity_worth
from kaisho_sim.stress.makers import QUOTE_DISTANCES, MarketMakers
from kaisho_sim.stress.settings import Settings

# The positions that traders aim for, in the file's currency.
SIZES: Final = (1000, 1500, 2000, 3000, 5000, 7500, 10_000, 20_000)
# Everyone has opened a first position after this share of the run.
OPENING_SHARE: Final = Fraction(1, 20)
# How often each trader comes back in a run, on average.
VISITS: Final = 4
# An order takes at most this share of the makers' depth; the rest waits for the next step.
BOOK_SHARE: Final = Fraction(15, 1000)
# Left free for fees, as a share of the position.
FEE_ALLOWANCE: Final = Fraction(1, 1000)


@dataclass
class Trader:
    account: str
    size: int
    leverage: Fraction
    # A holder never closes by choice.
    holds: bool
    # What is left to trade, signed.
    wanted: int = 0


class Traders:
    def __init__(
        self, client: StressClient, instrument: Instrument, makers: MarketMakers, settings: Settings, rng: Random
    ):
        self._client = client
        self._instrument = instrument
        self._makers = makers
        self._settings = settings
        self._rng = rng
        self._traders: list[Trader] = []
        self._arrived = 0
        self._working: deque[Trader] = deque()

    def add(self, account: str, most_leverage: Fraction) -> None:
        """Two in five use all the leverage there is, and the others anything from a fifth of it."""
        share = min(Fraction(self._rng.randint(20, 150), 100), Fraction(1))
        size = self._client.scaled(self._rng.choice(SIZES) * money.ONE)
        self._traders.append(Trader(account, size, most_leverage * share, holds=self._rng.random() < 0.5))

    def act(self, step: int, steps: int, in_auction: bool) -> list[trading_pb2.Instruction]:
        population = len(self._traders)
        due = min(population, money.times_up(population, Fraction(step + 1, steps) / OPENING_SHARE))
        visitors = self._traders[self._arrived : due]
        if self._arrived:
            # At least one a step, so that the last price keeps up with the market.
            count = max(1, (population * VISITS + self._rng.randrange(steps)) // steps)
            visitors += self._rng.sample(self._traders[: self._arrived], min(count, self._arrived))
        self._arrived = due
        for trader in visitors:
            if not trader.wanted:
                trader.wanted = self._decide(trader)
                self._working.append(trader)
        orders = [self._next_order(self._working.popleft(), in_auction) for _ in range(len(self._working))]
        return [order for order in orders if order is not None]

    def _decide(self, trader: Trader) -> int:
        """Close a position; or, with none, top the stake up and open one. One who is in debt has left."""
        instrument, price = self._instrument, self._makers.price
        portfolio = self._client.portfolio(trader.account)
        quantity = quantity_worth(instrument, trader.size, price)
        if instrument.kind == "spot":
            if not portfolio.balances:
                self._client.deposit(trader.account, instrument.quote, 20 * trader.size)
                self._client.deposit(trader.account, instrument.base, 20 * quantity)
            return quantity * self._rng.choice((BUY, SELL))
        if portfolio.liquidating:
            return 0
        if position := sum(money.parse(each.quantity) for each in portfolio.positions):
            return 0 if trader.holds else -position
        equity = money.parse(portfolio.equity or "0")
        if equity < 0:
            return 0
        slippage = Fraction(QUOTE_DISTANCES[1] * self._makers.half_spread + instrument.tick, price)
        value = money.times_up(trader.size, 1 / trader.leverage + 2 * slippage + FEE_ALLOWANCE)
        stake = funds_worth(instrument, value, price)
        self._client.deposit(trader.account, instrument.settlement_asset, stake - equity)
        side = BUY if self._rng.random() < self._settings.long_share else SELL
        return side * quantity

    def _next_order(self, trader: Trader, in_auction: bool) -> trading_pb2.Instruction | None:
        instrument, makers = self._instrument, self._makers
        side = BUY if trader.wanted > 0 else SELL
        most = quantity_worth(instrument, money.times_down(makers.depth, BOOK_SHARE), makers.price)
        quantity = order_size(instrument, min(abs(trader.wanted), max(most, instrument.min_quantity, instrument.lot)))
        limit = makers.price_at(side, QUOTE_DISTANCES[1])
        if not quantity or limit <= 0:
            trader.wanted = 0
            return None
        trader.wanted -= side * quantity
        if trader.wanted:
            self._working.append(trader)
        if in_auction:
            return self._client.order(trader.account, instrument, side, quantity)
        return self._client.order(trader.account, instrument, side, quantity, limit, immediate=True)
