"""Twenty minutes of one instrument on a simulated venue, and the means for actors to trade in it."""

import heapq
from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from itertools import count
from pathlib import Path
from typing import Any, Final

from google.protobuf.message import Message

from kaisho import paging
from kaisho.v1 import accounts_pb2, operator_pb2, prices_pb2, surveillance_pb2, trading_pb2, venue_pb2
from kaisho.v1.orders_pb2 import TIME_IN_FORCE_IOC, NewOrder
from kaisho_domain import times, wire
from kaisho_domain.events.matching import Quote, Traded
from kaisho_domain.events.risk import OrderReceived, Report
from kaisho_domain.instruments import BUY, SELL
from kaisho_domain.money import ONE
from kaisho_rulebook.loading import load
from kaisho_runtime.logged import Logged
from kaisho_runtime.service import Service
from kaisho_sim.abuse.sampler import Sampler
from kaisho_sim.venue import SimulatedVenue

LENGTH_S: Final = 1200
SYMBOL: Final = "COIN"
OCCASIONS: Final = ("close", "fixing", "expiry")
BASIS_POINT: Final = 0.0001

_START_NS: Final = times.parse_instant("2026-03-02T15:40:00Z")
_END: Final = "16:00"
_TICKS_A_SECOND: Final = 10
_RULEBOOK: Final = Path(__file__).parent / "presets" / "market.toml"
_AMPLE_CASH: Final = 100_000_000

# It yields the seconds until it next acts.
Actor = Iterator[float]


@dataclass(frozen=True)
class Episode:
    """The label: these parties commit this abuse, from this time on."""

    kind: str
    parties: tuple[str, ...]
    start_ns: int


@dataclass(frozen=True)
class Placed:
    account: str
    client_order_id: str


class Session:
    """It ends at the close, at a daily fixing or at the contract's expiry."""

    def __init__(self, services: Sequence[Service], sampler: Sampler, occasion: str) -> None:
        self.sampler = sampler
        self.occasion = occasion
        self.episodes: list[Episode] = []
        self.counts: Counter[str] = Counter()
        # The outside price, and how far trading has pushed this market from it.
        self.fair = sampler.parameter(20_000, 80_000)
        self.pressure = 0.0
        self.impact = sampler.parameter(3, 6) * BASIS_POINT
        self.best = {BUY: 0.0, SELL: 0.0}
        self.positions: Counter[str] = Counter()
        # Owners whose large orders a broker might run ahead of.
        self.institutions: list[str] = []
        # Market makers follow the price, so their trades with one another do not move it.
        self.makers: set[str] = set()
        self.working: set[Placed] = set()
        self.venue = SimulatedVenue(services, load(str(_RULEBOOK), changes=_rules_for(occasion)), _START_NS)
        self.venue.observers.append(self._observe)
        self._tick = 0
        self._ids = count(1)
        self._waiting: list[tuple[int, int, Actor]] = []
        self._batch = trading_pb2.TradeRequest()
        self._twaps: set[int] = set()
        dated = occasion == "expiry"
        expiry_ns = self.instant(LENGTH_S) if dated else 0
        product = "future" if dated else "perpetual"
        self.call(operator_pb2.AddInstrumentRequest(symbol=SYMBOL, product=product, expiry_time_ns=expiry_ns))
        self.publish_index()

    @property
    def now_s(self) -> float:
        return self._tick / _TICKS_A_SECOND

    @property
    def mid(self) -> float:
        return self.fair * (1 + self.pressure)

    def instant(self, seconds: float) -> int:
        return _START_NS + round(seconds * _TICKS_A_SECOND) * times.SECOND // _TICKS_A_SECOND

    def touch(self, side: int) -> float:
        """The best price at which orders of this side rest."""
        return self.best[side] or self.mid

    def call(self, request: Message) -> Any:
        if self.venue.now_ns < (now_ns := self.instant(self.now_s)):
            self.venue.call(venue_pb2.AdvanceClockRequest(to_time_ns=now_ns))
        response = self.venue.call(request)
        if "refusal" in response.DESCRIPTOR.fields_by_name and response.HasField("refusal"):
            raise RuntimeError(f"{request.DESCRIPTOR.name} was refused: {response.refusal.reason}")
        return response

    def name(self) -> str:
        """Names say nothing of what their bearers do."""
        return f"p{next(self._ids)}"

    def account(self, owner: str = "", member: str = "", cash: float = _AMPLE_CASH, desk: bool = False) -> str:
        account = self.name()
        self.call(accounts_pb2.OpenAccountRequest(account=account, member=member, owner=owner, desk=desk))
        self.call(accounts_pb2.DepositRequest(account=account, asset="USD", amount=f"{cash:.2f}"))
        return account

    def plant(self, kind: str, *parties: str) -> None:
        self.episodes.append(Episode(kind, parties, self.instant(self.now_s)))

    def publish_index(self) -> None:
        price = prices_pb2.OutsidePrice(asset=SYMBOL, value=f"{self.fair:.2f}")
        self.call(prices_pb2.SubmitPricesRequest(prices=[price]))

    def place(self, account: str, side: int, size: float, price: float, **terms: Any) -> Placed:
        placed = Placed(account, str(next(self._ids)))
        order = NewOrder(
            client_order_id=placed.client_order_id,
            symbol=SYMBOL,
            side=wire.SIDE[side],
            quantity=f"{max(size, 0.001):.3f}",
            price=f"{price:.0f}" if price else "",
            **terms,
        )
        self._batch.instructions.add(place=trading_pb2.PlaceOrderRequest(account=account, order=order))
        self.working.add(placed)
        return placed

    def take(self, account: str, side: int, size: float, **terms: Any) -> Placed:
        return self.place(account, side, size, self.mid * (1 + side * 0.01), time_in_force=TIME_IN_FORCE_IOC, **terms)

    def amend(self, placed: Placed, price: float) -> None:
        amend = self._batch.instructions.add().amend
        amend.account, amend.client_order_id, amend.price = placed.account, placed.client_order_id, f"{price:.0f}"

    def cancel(self, placed: Placed) -> None:
        if placed in self.working:
            cancel = self._batch.instructions.add().cancel
            cancel.account, cancel.client_order_id = placed.account, placed.client_order_id

    def start(self, actor: Actor, after_s: float = 0) -> None:
        due = self._tick + max(1, round(after_s * _TICKS_A_SECOND))
        heapq.heappush(self._waiting, (due, next(self._ids), actor))

    def run(self) -> None:
        self._send()
        while self._waiting and self._waiting[0][0] < LENGTH_S * _TICKS_A_SECOND:
            self._tick = self._waiting[0][0]
            while self._waiting and self._waiting[0][0] == self._tick:
                actor = heapq.heappop(self._waiting)[2]
                if (pause_s := next(actor, None)) is not None:
                    self.start(actor, pause_s)
            self._send()
        self._tick = (LENGTH_S + 1) * _TICKS_A_SECOND
        for placed in sorted(self.working, key=lambda placed: placed.client_order_id):
            self.cancel(placed)
        self._send()

    def alerts(self) -> list[surveillance_pb2.Alert]:
        return list(paging.items(self.call, surveillance_pb2.ListAlertsRequest()))

    def _send(self) -> None:
        batch, self._batch = self._batch, trading_pb2.TradeRequest()
        if batch.instructions:
            self.counts["instructions"] += len(batch.instructions)
            for instruction, result in zip(batch.instructions, self.call(batch).results, strict=True):
                if result.HasField("refusal") and instruction.HasField("place"):
                    self.counts["refused_orders"] += 1
                    self.working.discard(Placed(instruction.place.account, instruction.place.order.client_order_id))

    def _observe(self, logged: Logged) -> None:
        for event in logged.events((Report, Quote, Traded, OrderReceived)):
            if isinstance(event, Report):
                if event.status not in ("open", "waiting"):
                    self.working.discard(Placed(event.account, event.client_order_id))
                self.counts["twap_fills"] += event.kind == "fill" and event.order_id in self._twaps
            elif isinstance(event, Quote):
                self.best = {BUY: event.bid / ONE, SELL: event.ask / ONE}
            elif isinstance(event, Traded) and event.on_book:
                self.counts["trades"] += 1
                self.positions.update({event.buyer: event.quantity})
                self.positions.subtract({event.seller: event.quantity})
                if (event.buyer if event.aggressor == BUY else event.seller) not in self.makers:
                    self.pressure += event.aggressor * event.quantity / ONE * self.impact
            elif isinstance(event, OrderReceived):
                self.counts["liquidation_orders"] += event.forced
                if event.terms.twap_ns:
                    self._twaps.add(event.order_id)


def _rules_for(occasion: str) -> dict[str, Any]:
    if occasion == "close":
        return {"hours": {"rule": "hours", "open": "08:00", "close": _END, "day_orders": True}}
    return {"surveillance": {"marking": {"daily": [_END]}}} if occasion == "fixing" else {}
