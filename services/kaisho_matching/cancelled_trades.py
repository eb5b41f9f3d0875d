"""A cancelled trade fires no trigger, and a trailing stop forgets its price (C-15).

The orders that a correction would affect are paused until the price next moves of itself. Their anchors are worked out
again only then, so cancelling many trades costs no more for each than cancelling one.
"""

from bisect import bisect_right
from dataclasses import dataclass, field
from itertools import accumulate

from kaisho_domain.events.matching import Traded
from kaisho_domain.stored import Stored, stored
from kaisho_matching.contingent_orders import ContingentOrder, ContingentOrders
from kaisho_matching.market import Market
from kaisho_runtime.core import Core
from kaisho_runtime.review_period import remembered_effects


@stored("matching.Pause")
@dataclass(slots=True)
class Pause(Stored):
    order_ids: list[int] = field(default_factory=list)
    # The reference before and after each correction. Seeing one of these again is no move.
    unmoved: dict[int, bool] = field(default_factory=dict)
    corrected: int = 0
    # By price, the earliest trade that was cancelled at it.
    cancelled: dict[int, int] = field(default_factory=dict)


@stored("matching.CorrectionRecords")
@dataclass(slots=True)
class CorrectionRecords(Stored):
    # By symbol, then trade id: the prices that trailing stops on the last price have seen.
    prices: dict[str, dict[int, int]] = field(default_factory=dict)
    # By symbol, then reference.
    pauses: dict[str, dict[str, Pause]] = field(default_factory=dict)


class _BestPrices:
    """The highest and the lowest price after any trade."""

    def __init__(self, prices: dict[int, int]) -> None:
        self._trade_ids = list(prices)
        self._highest = list(accumulate(reversed(prices.values()), max))
        self._lowest = list(accumulate(reversed(prices.values()), min))

    def anchor_of(self, armed: ContingentOrder) -> int:
        """0 if the stop has seen no price that stands."""
        later = len(self._trade_ids) - bisect_right(self._trade_ids, armed.since)
        if not later:
            return armed.first_anchor
        if armed.terms.direction < 0:
            return max(self._highest[later - 1], armed.first_anchor)
        return min(self._lowest[later - 1], armed.first_anchor or self._lowest[later - 1])


class TriggerCorrections:
    def __init__(self, core: Core, contingent: ContingentOrders) -> None:
        self._contingent = contingent
        self._cancellable = remembered_effects(core)
        records = core.keep(CorrectionRecords)
        self._prices, self.pauses = records.prices, records.pauses

    def has_records(self) -> bool:
        return bool(self._prices or self.pauses)

    def traded(self, traded: Traded) -> None:
        """Before the orders that watch the last price see it."""
        symbol = traded.symbol
        for reference in list(self.pauses.get(symbol, ())):
            self._resume(symbol, reference)
        if not any(
            each.anchors for (name, _), each in self._contingent.queues.get(symbol, {}).items() if name == "last"
        ):
            self._prices.pop(symbol, None)
            return
        prices = self._prices.setdefault(symbol, {})
        prices[traded.trade_id] = traded.price
        if len(prices) > 2 * self._cancellable + 64:
            self._settle_older(symbol, list(prices.items()))

    def _settle_older(self, symbol: str, prices: list[tuple[int, int]]) -> None:
        """Trades that are too old to cancel need be remembered only in each stop's first anchor."""
        older, self._prices[symbol] = prices[: -self._cancellable], dict(prices[-self._cancellable :])
        best = _BestPrices(dict(older))
        for (reference, _), queue in self._contingent.queues[symbol].items():
            for _, order_id in queue.anchors if reference == "last" else ():
                armed = self._contingent.armed[order_id]
                armed.first_anchor, armed.since = best.anchor_of(armed), max(armed.since, older[-1][0])

    def cancelled(self, trade: Traded, reference: str, before: int, after: int) -> None:
        """A trade's cancellation takes a reference price from `before` to `after`, which may be the same."""
        symbol, contingent = trade.symbol, self._contingent
        self._prices.get(symbol, {}).pop(trade.trade_id, None)
        affected: dict[int, bool] = {}
        for direction in (1, -1):
            queue = contingent.queues.get(symbol, {}).get((reference, direction))
            if queue is None:
                continue
            for anchor in (trade.price, before) if before != after else (trade.price,):
                key = -direction * anchor
                affected.update((each, True) for _, each in queue.anchors.irange((key, 0), (key + 1, 0)))
            if after and before != after:
                affected.update((each, True) for _, each in queue.triggers.irange(None, (direction * after + 1, 0)))
        if not affected and reference not in self.pauses.get(symbol, ()):
            return
        pause = self.pauses.setdefault(symbol, {}).setdefault(reference, Pause())
        pause.unmoved[before] = pause.unmoved[after] = True
        pause.corrected = after
        pause.cancelled[trade.price] = min(trade.trade_id, pause.cancelled.get(trade.price, trade.trade_id))
        for order_id in affected:
            contingent.unwatch(contingent.armed[order_id])
            contingent.armed[order_id].paused = True
            pause.order_ids.append(order_id)

    def mark_seen(self, market: Market, mark: int) -> None:
        symbol = market.instrument.symbol
        pause = self.pauses[symbol].get("mark")
        if pause is not None and mark not in pause.unmoved:
            self._resume(symbol, "mark")

    def _resume(self, symbol: str, reference: str) -> None:
        contingent, pause = self._contingent, self.pauses[symbol].pop(reference)
        if not self.pauses[symbol]:
            del self.pauses[symbol]
        best = _BestPrices(self._prices.get(symbol, {}))
        for order_id in pause.order_ids:
            armed = contingent.armed.get(order_id)
            if armed is None or not armed.paused:
                continue
            armed.paused = False
            if not armed.anchor:
                contingent.watch(armed)
                continue
            if pause.cancelled.get(armed.first_anchor, armed.since + 1) <= armed.since:
                armed.first_anchor = 0
            anchor = best.anchor_of(armed) if reference == "last" else 0
            if reference != "last" and armed.anchor not in pause.unmoved and armed.anchor not in pause.cancelled:
                anchor = armed.anchor
            armed.anchor = anchor or pause.corrected
            if armed.anchor:
                contingent.anchor(armed, armed.anchor)
            else:
                contingent.watch(armed)

    def drop(self, symbol: str) -> None:
        self._prices.pop(symbol, None)
        self.pauses.pop(symbol, None)
