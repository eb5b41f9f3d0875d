"""What the traders send: a maker's ladder of quotes, and the orders that take from it."""

import secrets
from collections.abc import Iterator, Sequence
from itertools import count
from random import Random
from typing import Final

from kaisho.v1.orders_pb2 import TIME_IN_FORCE_IOC, NewOrder, Order
from kaisho.v1.trading_pb2 import CancelOrderRequest, Instruction, PlaceOrderRequest
from kaisho.v1.types_pb2 import SIDE_BUY, SIDE_SELL, Side
from kaisho_domain import money
from kaisho_traders.markets import Market

LEVELS: Final = 14
# Quotes are about one part in this many of the price apart.
_SPACING: Final = 7000
_REQUOTE_CHANCE: Final = 0.03
# Small enough for a rulebook that limits an order to 2% of the opposite side.
_MAX_TAKER_CLIPS: Final = 0.2


class Orders:
    def __init__(self, rng: Random) -> None:
        self._rng = rng
        # Not from the seed: an id that an earlier run used would be refused (C-11).
        self._prefix = secrets.token_hex(4)
        self._numbers = count(1)

    def quote(self, account: str, market: Market, resting: Sequence[Order]) -> Iterator[Instruction]:
        """Cancels come first, so that the maker never crosses its own quotes."""
        wanted = {
            (side, money.text(price)): level
            for side in (SIDE_BUY, SIDE_SELL)
            for level, price in enumerate(_ladder(market, side))
        }
        for order in resting:
            if (order.side, order.price) in wanted and self._rng.random() > _REQUOTE_CHANCE:
                del wanted[order.side, order.price]
            else:
                yield Instruction(cancel=CancelOrderRequest(account=account, client_order_id=order.client_order_id))
        for (side, price), level in wanted.items():
            clips = self._rng.uniform(0.3, 1.3) * (1 + level / 10)
            yield self._place(account, market, side, price, clips)

    def take(self, account: str, market: Market, side: Side) -> Iterator[Instruction]:
        """A limit order that cancels what it cannot trade, since not every rulebook has market orders."""
        for price in _ladder(market, SIDE_SELL if side == SIDE_BUY else SIDE_BUY)[3:4]:
            clips = min(self._rng.expovariate(12), _MAX_TAKER_CLIPS)
            instruction = self._place(account, market, side, money.text(price), clips)
            instruction.place.order.time_in_force = TIME_IN_FORCE_IOC
            yield instruction

    def _place(self, account: str, market: Market, side: Side, price: str, clips: float) -> Instruction:
        order = NewOrder(
            client_order_id=f"{self._prefix}-{next(self._numbers)}",
            symbol=market.symbol,
            side=side,
            quantity=market.quantity(clips),
            price=price,
        )
        return Instruction(place=PlaceOrderRequest(account=account, order=order))


def _ladder(market: Market, side: Side) -> list[int]:
    """Prices on a fixed grid, nearest first, so that most quotes stay where they are as the price moves."""
    fair = market.fair_price()
    # The coarsest tick nearby is a multiple of the finer ones.
    tick = market.tick_at(fair + fair // 20)
    ticks = max(1, fair // _SPACING // tick)
    power = 10 ** (len(str(ticks)) - 1)
    spacing = tick * max(each * power for each in (1, 2, 5) if each * power <= ticks)
    best_bid = money.step_down(fair, spacing)
    if side == SIDE_SELL:
        return [best_bid + spacing * level for level in range(1, LEVELS + 1)]
    return [best_bid - spacing * level for level in range(min(LEVELS, best_bid // spacing))]
