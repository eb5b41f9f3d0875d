"""A dozen honest traders in a market whose price, spread, sizes and pace are drawn afresh for each seed."""

import heapq
import math
import random
from collections import Counter
from dataclasses import dataclass
from itertools import count
from typing import Any, Final

from google.protobuf.message import Message

from kaisho import paging
from kaisho.v1 import accounts_pb2, operator_pb2, surveillance_pb2, trading_pb2, venue_pb2
from kaisho.v1.orders_pb2 import TIME_IN_FORCE_IOC, NewOrder
from kaisho_domain import times, wire
from kaisho_domain.events.risk import Report
from kaisho_domain.instruments import BUY, SELL
from kaisho_domain.money import ONE
from kaisho_rulebook.loading import load
from kaisho_runtime.logged import Logged
from kaisho_sim.abuse.session import Actor
from kaisho_sim.assembly import service_named
from kaisho_sim.venue import SimulatedVenue

# Two books for one asset.
MAIN: Final = "COIN-A"
OTHER: Final = "COIN-B"

_START_NS: Final = times.parse_instant("2026-03-02T10:00:00Z")
_SERVICES: Final = ("risk", "matching", "surveillance")
_FIXINGS: Final = {"surveillance": {"marking": {"daily": ["10:05", "10:15", "10:30"]}}}


@dataclass(eq=False)
class SimulatedOrder:
    account: str
    client_order_id: str
    symbol: str
    side: int
    price: int
    left: int


class SmallMarket:
    """Prices are in ticks and quantities in lots."""

    def __init__(self, name: str, seed: int, fixings: bool) -> None:
        self.chance = random.Random(f"{name} {seed}")
        self.fair = round(self.log_uniform(100, 100_000))
        self.spread = max(1, min(round(self.log_uniform(0.5, 24)), self.fair // 100))
        # A market maker's order, and the seconds between one taker's order and the next.
        self.size = self.log_uniform(2, 5000)
        self.pace_s = self.log_uniform(1.5, 30)
        self.symbols = [MAIN]
        self.now_s = 0.0
        self.positions: Counter[str] = Counter()
        self.working: dict[str, SimulatedOrder] = {}
        self.venue = SimulatedVenue(
            [*map(service_named, _SERVICES)], load("basic", changes=_FIXINGS if fixings else {}), _START_NS
        )
        self.venue.observers.append(self._observe)
        self._ids = count(1)
        self._accounts: set[str] = set()
        self._waiting: list[tuple[float, int, Actor]] = []
        self._quotes: dict[tuple[str, str], dict[tuple[int, int], SimulatedOrder]] = {}
        for symbol in (MAIN, OTHER):
            self.call(operator_pb2.AddInstrumentRequest(symbol=symbol, base="COIN", quote="USD", tick="1", lot="1"))

    @property
    def instant_ns(self) -> int:
        return _START_NS + round(self.now_s * 1000) * times.SECOND // 1000

    def log_uniform(self, low: float, high: float) -> float:
        """A number that is as likely to fall in any doubling of the range as in another."""
        return math.exp(self.chance.uniform(math.log(low), math.log(high)))

    def side(self) -> int:
        return self.chance.choice((BUY, SELL))

    def call(self, request: Message) -> Any:
        if self.venue.now_ns < self.instant_ns:
            self.venue.call(venue_pb2.AdvanceClockRequest(to_time_ns=self.instant_ns))
        response = self.venue.call(request)
        if "refusal" in response.DESCRIPTOR.fields_by_name and response.HasField("refusal"):
            raise RuntimeError(f"{request.DESCRIPTOR.name} was refused: {response.refusal.reason}")
        return response

    def touch(self, side: int, symbol: str = MAIN) -> int:
        """The best price at which orders of this side rest."""
        prices = [side * each.price for each in self.working.values() if (each.side, each.symbol) == (side, symbol)]
        return side * max(prices) if prices else self._quoted(side, 0)

    def place(
        self, account: str, side: int, size: float, price: int, symbol: str = MAIN, **terms: Any
    ) -> SimulatedOrder:
        if account not in self._accounts:
            self._accounts.add(account)
            self.call(accounts_pb2.OpenAccountRequest(account=account))
            for asset, amount in (("USD", 10**13), ("COIN", 10**9)):
                self.call(accounts_pb2.DepositRequest(account=account, asset=asset, amount=str(amount)))
        order = SimulatedOrder(account, str(next(self._ids)), symbol, side, max(1, price), max(1, round(size)))
        self.working[order.client_order_id] = order
        new = NewOrder(
            client_order_id=order.client_order_id,
            symbol=symbol,
            side=wire.SIDE[side],
            quantity=str(order.left),
            price=str(order.price),
            **terms,
        )
        self.call(trading_pb2.PlaceOrderRequest(account=account, order=new))
        return order

    def take(self, account: str, side: int, size: float, symbol: str = MAIN, through: int = 0) -> SimulatedOrder:
        """It pays up to `through` ticks beyond the best price, and never trades with itself."""
        price = self.touch(-side, symbol) + side * through
        terms = {"time_in_force": TIME_IN_FORCE_IOC, "self_trade_prevention": "SELF_TRADE_PREVENTION_CANCEL_TAKER"}
        return self.place(account, side, size, price, symbol, **terms)

    def cancel(self, *orders: SimulatedOrder) -> None:
        for order in orders:
            if order.client_order_id in self.working:
                self.call(trading_pb2.CancelOrderRequest(account=order.account, client_order_id=order.client_order_id))

    def taker(self) -> str:
        return f"taker{self.chance.randrange(5)}"

    def ordinary_size(self) -> float:
        return self.size * self.chance.lognormvariate(-0.5, 0.9)

    def move_to(self, fair: int) -> None:
        """Everyone hears of the new price at once."""
        self.fair = max(20, fair)
        self.cancel(*[each for each in self.working.values() if each.account.startswith(("maker", "limit"))])
        for account, symbol in self._quotes:
            self._requote(account, symbol)

    def start(self, actor: Actor, after_s: float = 0) -> None:
        heapq.heappush(self._waiting, (self.now_s + after_s, next(self._ids), actor))

    def run(self, lead: Actor) -> list[surveillance_pb2.Alert]:
        """Play one actor among the honest traders until it has finished, and return every alert."""
        next(lead)
        for symbol in self.symbols:
            for number in range(3):
                self.start(self._maker(f"maker{number}", symbol))
            self.start(self._takers(symbol))
            self.start(self._limit_traders(symbol))
        self.start(self._price())
        self.start(lead, self.pace_s * self.chance.uniform(15, 40))
        while self._waiting:
            self.now_s, _, actor = heapq.heappop(self._waiting)
            if (pause_s := next(actor, None)) is not None:
                self.start(actor, pause_s)
            elif actor is lead:
                self._waiting.clear()
        return list(paging.items(self.call, surveillance_pb2.ListAlertsRequest()))

    def _pause(self, paces: float) -> float:
        return self.chance.expovariate(1 / (paces * self.pace_s))

    def _quoted(self, side: int, level: int) -> int:
        return self.fair - level if side == BUY else self.fair + self.spread + level

    def _price(self) -> Actor:
        paces = self.log_uniform(2, 20)
        while True:
            yield self._pause(paces)
            self.fair += self.side()

    def _maker(self, account: str, symbol: str) -> Actor:
        self._quotes[account, symbol] = {}
        while True:
            self._requote(account, symbol)
            yield self._pause(2)

    def _requote(self, account: str, symbol: str) -> None:
        quotes = self._quotes[account, symbol]
        wanted = [(side, self._quoted(side, level)) for side in (BUY, SELL) for level in range(3 + int(account[-1]))]
        self.cancel(*(order for key, order in quotes.items() if key not in wanted or self.chance.random() < 0.03))
        for key in [key for key, order in quotes.items() if order.client_order_id not in self.working]:
            del quotes[key]
        for side, price in wanted:
            if (side, price) not in quotes:
                quotes[side, price] = self.place(
                    account, side, self.size * self.chance.uniform(0.5, 1.5), price, symbol
                )

    def _takers(self, symbol: str) -> Actor:
        while True:
            yield self._pause(1)
            self.take(self.taker(), self.side(), self.ordinary_size(), symbol, self.chance.randrange(2))

    def _limit_traders(self, symbol: str) -> Actor:
        """Their orders are sometimes large, on either side, and mostly cancelled."""
        while True:
            yield self._pause(1.5)
            side, account = self.side(), f"limit{self.chance.randrange(4)}"
            price = self._quoted(side, self.chance.randrange(4))
            stp = "SELF_TRADE_PREVENTION_CANCEL_TAKER"
            order = self.place(account, side, 1.5 * self.ordinary_size(), price, symbol, self_trade_prevention=stp)
            self.start(self.cancelling(order), self._pause(8))

    def cancelling(self, order: SimulatedOrder) -> Actor:
        self.cancel(order)
        yield from ()

    def _observe(self, logged: Logged) -> None:
        for report in logged.events((Report,)):
            if order := self.working.get(report.client_order_id):
                left = (report.quantity - report.filled) // ONE
                self.positions[order.account] += order.side * (order.left - left)
                order.left = left
                if report.status != "open":
                    del self.working[report.client_order_id]
