"""Market makers, who keep a ladder of quotes around the external price and widen it when the price moves fast."""

from fractions import Fraction
from random import Random
from typing import Final

from kaisho.v1 import trading_pb2
from kaisho_domain import money
from kaisho_domain.instruments import BUY, SELL, Instrument
from kaisho_sim.stress.client import StressClient, funds_worth, order_size, quantity_worth
from kaisho_sim.stress.settings import Settings

# Each quote's distance from the price, in half spreads. They share the depth equally.
QUOTE_DISTANCES: Final = (1, 5, 25)
# When recent steps average this size, depth is halved and the spread doubled.
VOLATILE_MOVE: Final = Fraction(1, 200)
MAX_WIDENING: Final = 10
# Far more than any run can lose, so that it is the traders who are tested.
CAPITAL: Final = 10**10 * money.ONE
_PARTS: Final = 1_000_000


class MarketMakers:
    def __init__(
        self, client: StressClient, instrument: Instrument, settings: Settings, rng: Random, price: int
    ) -> None:
        self._client = client
        self._instrument = instrument
        self._settings = settings
        self._rng = rng
        # They take turns, so that none comes near a position limit however many traders there are.
        self._accounts = [f"maker-{len(client.accounts) + number}" for number in range(3 + settings.accounts // 200)]
        self._quoting: list[str] = []
        self._move_parts = 0
        self.price = price
        self.half_spread = 0
        self.depth = 0
        for account in self._accounts:
            client.open(account, instrument)
            capital = client.scaled(CAPITAL)
            client.deposit(account, instrument.settlement_asset, funds_worth(instrument, capital, price))
            if instrument.kind == "spot":
                client.deposit(account, instrument.base, quantity_worth(instrument, capital, price))

    def requote(self, price: int, taking_orders: bool) -> list[trading_pb2.Instruction]:
        instrument, settings = self._instrument, self._settings
        self._move_parts += (abs(price - self.price) * _PARTS // self.price - self._move_parts) // 4
        widening = min(1 + Fraction(self._move_parts, _PARTS) / VOLATILE_MOVE, Fraction(MAX_WIDENING))
        self.price = price
        self.half_spread = max(1, money.times_down(price, settings.spread * widening / 2))
        self.depth = money.times_down(self._client.scaled(settings.depth), 1 / widening)
        instructions = [
            trading_pb2.Instruction(cancel_all=trading_pb2.CancelAllOrdersRequest(account=account))
            for account in self._quoting
        ]
        self._quoting = self._rng.sample(self._accounts, 2) if taking_orders else []
        quantity = order_size(instrument, quantity_worth(instrument, self.depth // len(QUOTE_DISTANCES), price))
        for place, distance in enumerate(QUOTE_DISTANCES):
            for side in (BUY, SELL):
                limit = self.price_at(-side, distance)
                if taking_orders and quantity and limit > 0:
                    instructions.append(self._client.order(self._quoting[place % 2], instrument, side, quantity, limit))
        return instructions

    def price_at(self, direction: int, distance: int) -> int:
        """The quote this many half spreads above the price (direction 1) or below it (-1)."""
        rounded = money.step_up if direction > 0 else money.step_down
        return rounded(self.price + direction * distance * self.half_spread, self._instrument.tick)
