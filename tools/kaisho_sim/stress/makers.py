"""Market makers, who keep a ladder of quotes round the outside price and back away when it moves fast."""

from fractions import Fraction
from random import Random
from typing import Final

from kaisho.v1 import trading_pb2
from kaisho_domain import money
from kaisho_domain.instruments import BUY, SELL, Instrument
from kaisho_sim.stress.floor import Floor, funds_worth, order_size, quantity_worth
from kaisho_sim.stress.settings import Settings

# Each rung's distance from the price, in half spreads. They share the depth equally.
RUNGS: Final = (1, 5, 25)
# When recent steps average this size, depth is halved and the spread doubled.
NERVOUS_MOVE: Final = Fraction(1, 200)
MAX_CAUTION: Final = 10
# Far more than any run can lose, so that it is the traders who are tested.
CAPITAL: Final = 10**10 * money.ONE
_PARTS: Final = 1_000_000


class Makers:
    def __init__(self, floor: Floor, instrument: Instrument, settings: Settings, chance: Random, price: int) -> None:
        self._floor = floor
        self._instrument = instrument
        self._settings = settings
        self._chance = chance
        # They take turns, so that none comes near a position limit however many traders there are.
        self._accounts = [f"maker-{len(floor.accounts) + number}" for number in range(3 + settings.accounts // 200)]
        self._quoting: list[str] = []
        self._move_parts = 0
        self.price = price
        self.half_spread = 0
        self.depth = 0
        for account in self._accounts:
            floor.open(account, instrument)
            capital = floor.scaled(CAPITAL)
            floor.deposit(account, instrument.settlement_asset, funds_worth(instrument, capital, price))
            if instrument.kind == "spot":
                floor.deposit(account, instrument.base, quantity_worth(instrument, capital, price))

    def requote(self, price: int, taking_orders: bool) -> list[trading_pb2.Instruction]:
        instrument, settings = self._instrument, self._settings
        self._move_parts += (abs(price - self.price) * _PARTS // self.price - self._move_parts) // 4
        caution = min(1 + Fraction(self._move_parts, _PARTS) / NERVOUS_MOVE, Fraction(MAX_CAUTION))
        self.price = price
        self.half_spread = max(1, money.times_down(price, settings.spread * caution / 2))
        self.depth = money.times_down(self._floor.scaled(settings.depth), 1 / caution)
        instructions = [
            trading_pb2.Instruction(cancel_all=trading_pb2.CancelAllOrdersRequest(account=account))
            for account in self._quoting
        ]
        self._quoting = self._chance.sample(self._accounts, 2) if taking_orders else []
        quantity = order_size(instrument, quantity_worth(instrument, self.depth // len(RUNGS), price))
        for place, rung in enumerate(RUNGS):
            for side in (BUY, SELL):
                limit = self.price_at(-side, rung)
                if taking_orders and quantity and limit > 0:
                    instructions.append(self._floor.order(self._quoting[place % 2], instrument, side, quantity, limit))
        return instructions

    def price_at(self, direction: int, rung: int) -> int:
        """The quote on this rung, above the price (1) or below it (-1)."""
        rounded = money.step_up if direction > 0 else money.step_down
        return rounded(self.price + direction * rung * self.half_spread, self._instrument.tick)
