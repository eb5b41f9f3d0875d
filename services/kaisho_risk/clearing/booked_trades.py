"""The trades that risk remembers, so that they can be reviewed and cancelled (C-15).

The latest are at hand. Earlier ones stay for the rules' period of review in compressed bundles, at a few dozen bytes
each, and a copy of one is brought back for as long as it is under review or being cancelled.
"""

from bisect import bisect_left
from collections import deque
from collections.abc import Iterator
from dataclasses import dataclass, field
from typing import Final

from kaisho_domain import money, times
from kaisho_domain.events.matching import Traded
from kaisho_domain.events.risk import Entry
from kaisho_domain.stored import Stored, stored
from kaisho_risk.accounts.exposure import Holding
from kaisho_runtime.bundles import Bundle, bundle_of
from kaisho_runtime.core import Core
from kaisho_runtime.review_period import review_period_ns

# A symbol and a trade id.
Key = tuple[str, int]

# Bundling so many takes about a millisecond.
_BUNDLE_SIZE: Final = 256


@stored("risk.Party")
@dataclass(slots=True)
class TradeSide(Stored):
    client_order_id: str
    fee: int
    change: Holding | None = None


@stored("risk.Deal")
@dataclass(slots=True)
class BookedTrade(Stored):
    """A trade, and all that it takes to reverse it."""

    traded: Traded
    time_ns: int
    buyer: TradeSide
    seller: TradeSide
    entries: list[Entry]
    volume: int = 0
    # The last price before it.
    before: int = 0
    cancelled: bool = False


@stored("risk.Deals")
@dataclass(slots=True)
class RecentTrades(Stored):
    """The latest trades, by symbol and trade id, and each instrument's latest id."""

    by_id: dict[tuple[str, int], BookedTrade] = field(default_factory=dict)
    order: deque[tuple[str, int]] = field(default_factory=deque)
    latest: dict[str, int] = field(default_factory=dict)


@stored("risk.Cancellations")
@dataclass(slots=True)
class Cancellations(Stored):
    # The trades that matching has been asked to cancel, until it has answered.
    pending: dict[tuple[str, int], bool] = field(default_factory=dict)


@stored("risk.TradeBundle")
@dataclass(slots=True)
class TradeBundle(Stored):
    # Those of its last trade.
    trade_id: int
    time_ns: int
    trades: Bundle


@stored("risk.EarlierTrades")
@dataclass(slots=True)
class EarlierTrades(Stored):
    """One instrument's, oldest first. They never change, so a later cancellation is noted beside them."""

    bundles: list[TradeBundle] = field(default_factory=list)
    unbundled: list[BookedTrade] = field(default_factory=list)
    cancelled: dict[int, bool] = field(default_factory=dict)


@stored("risk.ReviewableTrades")
@dataclass(slots=True)
class ReviewableTrades(Stored):
    by_symbol: dict[str, EarlierTrades] = field(default_factory=dict)
    under_review: dict[tuple[str, int], bool] = field(default_factory=dict)
    # The trades that are at hand although they are not among the latest.
    recalled: dict[tuple[str, int], bool] = field(default_factory=dict)


class BookedTrades:
    """Read it as a mapping by Key. Only a trade that is at hand may be changed: see `begin_cancelling`."""

    def __init__(self, core: Core) -> None:
        self._core = core
        self._count, self._period_ns = core.rulebook.limits.cancellable_trades, review_period_ns(core)
        recent, reviewable = core.keep(RecentTrades), core.keep(ReviewableTrades)
        self._at_hand, self._latest, self.last_ids = recent.by_id, recent.order, recent.latest
        self._earlier, self._under_review = reviewable.by_symbol, reviewable.under_review
        self._recalled = reviewable.recalled
        self._cancelling = core.keep(Cancellations).pending
        self._expiry = core.timer("review_period", self._forget)
        # The bundle last looked into, since a search goes from one trade to its neighbour.
        self._opened: tuple[TradeBundle | None, list[BookedTrade]] = (None, [])

    def described(self) -> str:
        """Which trades are remembered, to follow the word "among"."""
        period = f" or those of the last {times.duration_text(self._period_ns)}" if self._period_ns else ""
        return f"the venue's latest {self._count}{period}"

    def __getitem__(self, key: Key) -> BookedTrade:
        booked = self.get(key)
        if booked is None:
            raise KeyError(key)
        return booked

    def get(self, key: Key) -> BookedTrade | None:
        booked, earlier, trade_id = self._at_hand.get(key), self._earlier.get(key[0]), key[1]
        if booked is not None or earlier is None:
            return booked
        place = bisect_left(earlier.bundles, trade_id, key=_last_id)
        trades = self._open(earlier.bundles[place]) if place < len(earlier.bundles) else earlier.unbundled
        place = bisect_left(trades, trade_id, key=_trade_id)
        if place == len(trades) or _trade_id(trades[place]) != trade_id:
            return None
        return _copy(trades[place], trade_id in earlier.cancelled)

    def since(self, symbol: str, time_ns: int) -> Iterator[BookedTrade]:
        """An instrument's trades from an instant on, newest first."""
        trade_id = self.last_ids.get(symbol, 0)
        while (booked := self.get((symbol, trade_id))) is not None and booked.time_ns >= time_ns:
            yield booked
            trade_id -= 1

    def add(self, booked: BookedTrade) -> None:
        key = (booked.traded.symbol, booked.traded.trade_id)
        self.last_ids[key[0]], self._at_hand[key] = key[1], booked
        self._latest.append(key)
        while len(self._latest) > self._count and not self._being_cancelled(self._latest[0]):
            self._set_aside(self._latest.popleft())

    def begin_review(self, key: Key) -> None:
        """However long the review takes, the trade stays."""
        if self._period_ns:
            self._recall(key)
            self._under_review[key] = True

    def end_review(self, key: Key) -> None:
        self._under_review.pop(key, None)
        self._put_back(key)

    def begin_cancelling(self, key: Key, numbered: bool) -> None:
        """`numbered` says that `end_cancelling` will follow, as it did not in the first release."""
        self._recall(key)
        self._at_hand[key].cancelled = True
        if numbered:
            self._cancelling[key] = True

    def end_cancelling(self, key: Key, refused: bool) -> None:
        del self._cancelling[key]
        if refused:
            self._at_hand[key].cancelled = False
        elif key in self._recalled and key[0] in self._earlier:
            self._earlier[key[0]].cancelled[key[1]] = True
        self._put_back(key)

    def _being_cancelled(self, key: Key) -> bool:
        booked = self._at_hand[key]
        return booked.cancelled and (key in self._cancelling or bool(booked.entries or booked.buyer.change))

    def _recall(self, key: Key) -> None:
        if key not in self._at_hand:
            self._at_hand[key], self._recalled[key] = self[key], True

    def _put_back(self, key: Key) -> None:
        if key in self._recalled and key not in self._under_review and key not in self._cancelling:
            del self._recalled[key], self._at_hand[key]

    def _set_aside(self, key: Key) -> None:
        booked = self._at_hand.pop(key)
        if key in self._under_review:
            self._at_hand[key], self._recalled[key] = _copy(booked, False), True
        if not self._period_ns or booked.time_ns + self._period_ns <= self._core.now_ns:
            return
        earlier = self._earlier.get(key[0])
        if earlier is None:
            earlier = self._earlier[key[0]] = EarlierTrades()
            self._expire_after(key[0], booked.time_ns)
        earlier.unbundled.append(booked)
        if len(earlier.unbundled) >= _BUNDLE_SIZE:
            earlier.bundles.append(TradeBundle(key[1], booked.time_ns, bundle_of(earlier.unbundled)))
            earlier.unbundled = []

    def _expire_after(self, symbol: str, time_ns: int) -> None:
        self._expiry.set(money.step_up(time_ns + self._period_ns, times.MINUTE), symbol)

    def _forget(self, symbol: str) -> None:
        earlier, over_ns = self._earlier[symbol], self._core.now_ns - self._period_ns
        earlier.bundles = [each for each in earlier.bundles if each.time_ns > over_ns]
        earlier.unbundled = [each for each in earlier.unbundled if each.time_ns > over_ns]
        if earlier.bundles:
            first_id, time_ns = _trade_id(self._open(earlier.bundles[0])[0]), earlier.bundles[0].time_ns
        elif earlier.unbundled:
            first_id, time_ns = _trade_id(earlier.unbundled[0]), earlier.unbundled[0].time_ns
        else:
            del self._earlier[symbol]
            return
        earlier.cancelled = {trade_id: True for trade_id in earlier.cancelled if trade_id >= first_id}
        self._expire_after(symbol, time_ns)

    def _open(self, bundle: TradeBundle) -> list[BookedTrade]:
        if self._opened[0] is not bundle:
            self._opened = (bundle, bundle.trades.values())
        return self._opened[1]


def _trade_id(booked: BookedTrade) -> int:
    return booked.traded.trade_id


def _last_id(bundle: TradeBundle) -> int:
    return bundle.trade_id


def _copy(booked: BookedTrade, cancelled: bool) -> BookedTrade:
    """It shares only the parts that a cancellation leaves as they are."""
    buyer, seller = (TradeSide(each.client_order_id, each.fee, each.change) for each in (booked.buyer, booked.seller))
    return BookedTrade(
        traded=booked.traded,
        time_ns=booked.time_ns,
        buyer=buyer,
        seller=seller,
        entries=booked.entries,
        volume=booked.volume,
        before=booked.before,
        cancelled=booked.cancelled or cancelled,
    )
