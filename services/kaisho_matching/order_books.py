"""The books of one shard. Every change to them is made here, and emits the event that tells of it."""

from collections.abc import Callable
from dataclasses import dataclass, field

from kaisho_domain import money
from kaisho_domain.events.instructions import Accepted, BookChanged, Budget, CloseOnly, Ended
from kaisho_domain.events.matching import Reduced, Removed, Rested, Traded
from kaisho_domain.instruments import BUY
from kaisho_domain.orders import Status, TradeKind
from kaisho_domain.stored import Stored, stored
from kaisho_matching.book import Order
from kaisho_matching.budgets import cash_for_the_rest, spent
from kaisho_matching.market import Market
from kaisho_runtime.core import Core


@stored("matching.Books")
@dataclass(slots=True)
class BookState(Stored):
    markets: dict[str, Market] = field(default_factory=dict)
    resting: dict[int, Order] = field(default_factory=dict)
    arrivals: int = 0
    # Each account's member.
    members: dict[str, str] = field(default_factory=dict)


class OrderBooks:
    def __init__(self, core: Core) -> None:
        self._emit = core.emit
        self._common = core.rulebook.common
        self._state = core.keep(BookState)
        self.markets = self._state.markets
        self.resting = self._state.resting
        self.members = self._state.members
        # The markets whose books changed in this step.
        self.touched: dict[str, Market] = {}
        # Told of each trade made on a book, of each order's fills, and of each order that ends unfilled.
        self.on_trade: list[Callable[[Market, Traded], None]] = []
        self.on_fill: list[Callable[[Order], None]] = []
        self.on_end: list[Callable[[int, Status], None]] = []
        for order in sorted((order for order in self.resting.values() if order.level is None), key=_arrival):
            self._place(self.markets[order.symbol], order)

    def rest(self, market: Market, order: Order) -> None:
        """Put an order at the back of its queue. Emits Rested."""
        self.resting[order.order_id] = order
        self._queue(market, order)

    def _queue(self, market: Market, order: Order) -> None:
        self._state.arrivals += 1
        order.arrival = self._state.arrivals
        self._place(market, order)
        self._emit(Rested(order.symbol, order.order_id, order.side, order.price, order.remaining))
        self.changed(market)

    def _place(self, market: Market, order: Order) -> None:
        market.side(order.side).add(order)
        if order.reduce_only:
            market.reduce_only.setdefault(order.account, {})[order.order_id] = order
        if order.close_only:
            market.close_only[order.order_id] = order

    def set_close_only(self, change: CloseOnly) -> None:
        order = self.resting.get(change.order_id)
        if order is not None:
            market = self.markets[order.symbol]
            order.close_only = change.applies
            if change.applies:
                market.close_only[order.order_id] = order
            else:
                market.close_only.pop(order.order_id, None)

    def requeue(self, market: Market, order: Order, price: int, remaining: int) -> None:
        """Move a resting order to the back of a queue. Emits Rested."""
        market.side(order.side).remove(order)
        order.price, order.remaining = price, remaining
        self._queue(market, order)

    def remove(self, market: Market, order: Order) -> None:
        """Take a resting order off the book. Emits Removed."""
        market.side(order.side).remove(order)
        self._forget(market, order)
        self._emit(Removed(order.symbol, order.order_id))
        self.changed(market)

    def _forget(self, market: Market, order: Order) -> None:
        del self.resting[order.order_id]
        if order.reduce_only:
            del market.reduce_only[order.account][order.order_id]
            if not market.reduce_only[order.account]:
                del market.reduce_only[order.account]
        if order.close_only:
            del market.close_only[order.order_id]

    def changed(self, market: Market) -> None:
        self.touched[market.instrument.symbol] = market
        if market.awaited:
            market.awaited = False
            self._emit(BookChanged(market.instrument.symbol))

    def shrink(self, market: Market, order: Order, remaining: int) -> None:
        """Leave less of an order, in its place. Emits Reduced if it is resting."""
        if order.level is None:
            order.remaining = remaining
        elif remaining < order.remaining:
            market.side(order.side).reduce(order, order.remaining - remaining)
            self._emit(Reduced(order.symbol, order.order_id, remaining))
            self.changed(market)

    def end(self, market: Market, order: Order, status: Status, rule: str = "", reason: str = "") -> None:
        """End an order, resting or incoming. Emits Removed if it was resting, then Ended."""
        if order.level is not None:
            self.remove(market, order)
        order.remaining = 0
        self.ended(order.order_id, status, rule, reason)
        market.awaited |= order.forced

    def end_linked(self, order_id: int, rule: str, reason: str) -> None:
        """Cancel an order, resting or not, for what became of another. The caller follows its links, not `on_end`."""
        order = self.resting.get(order_id)
        if order is not None:
            self.remove(self.markets[order.symbol], order)
            order.remaining = 0
        self._emit(Ended(order_id, "cancelled", rule, reason))

    def ended(self, order_id: int, status: Status, rule: str, reason: str) -> None:
        self._emit(Ended(order_id, status, rule, reason))
        for listener in self.on_end:
            listener(order_id, status)

    def cut(self, market: Market, order: Order, remaining: int, rule: str, reason: str) -> None:
        """Shrink an order under a rule, or cancel it if nothing is left. Emits Accepted or Ended."""
        if remaining == 0:
            self.end(market, order, "cancelled", rule, reason)
        elif remaining < order.remaining:
            self._emit(Accepted(order.order_id, 0, order.filled + remaining, rule, reason))
            self.shrink(market, order, remaining)

    def trade(self, market: Market, buy: Order, sell: Order, price: int, quantity: int, aggressor: int) -> None:
        """Trade two orders, resting or not. Emits Traded, then whatever the new positions and budgets call for."""
        market.trades += 1
        market.last = price
        kind: TradeKind = "continuous" if aggressor else "auction"
        traded = Traded(
            symbol=buy.symbol, trade_id=market.trades, kind=kind, price=price, quantity=quantity, aggressor=aggressor,
            buy_order_id=buy.order_id, sell_order_id=sell.order_id, buyer=buy.account, seller=sell.account,
        )  # fmt: skip
        self._emit(traded)
        self._fill(market, buy, quantity)
        self._fill(market, sell, quantity)
        self.changed(market)
        for listener in self.on_trade:
            listener(market, traded)
        for filled in self.on_fill:
            filled(buy)
            filled(sell)
        if buy.budget is not None:
            buy.budget = spent(buy.budget, price, quantity)
        elif buy.spare is not None and buy.remaining:
            self._round_up(market, buy, buy.spare, price, quantity)
        if market.instrument.kind != "spot":
            self.reposition(market, buy.account, sell.account, quantity)

    def cross(self, market: Market, kind: TradeKind, price: int, quantity: int, buyer: str, seller: str) -> None:
        """Trade off the book. Emits Traded."""
        market.trades += 1
        traded = Traded(
            symbol=market.instrument.symbol, trade_id=market.trades, kind=kind, price=price, quantity=quantity,
            aggressor=0, buy_order_id=0, sell_order_id=0, buyer=buyer, seller=seller,
        )  # fmt: skip
        self._emit(traded)
        if market.instrument.kind != "spot":
            self.reposition(market, buyer, seller, quantity)

    def _fill(self, market: Market, order: Order, quantity: int) -> None:
        order.filled += quantity
        if order.level is None:
            order.remaining -= quantity
            return
        market.side(order.side).reduce(order, quantity)
        if order.remaining == 0:
            self._forget(market, order)

    def _round_up(self, market: Market, buy: Order, spare: Budget, price: int, quantity: int) -> None:
        """An order with no cash to spare can come up short (C-4)."""
        left, needed = cash_for_the_rest(spare, buy.price, buy.remaining, price, quantity)
        buy.spare = Budget(min(spare.amount, left - needed), spare.fee_rate)
        if left < needed:
            reason = f"The rest would cost {money.text(needed)}, and rounding has left {money.text(left)}."
            self.end(market, buy, "cancelled", self._common.funds, reason)

    def reposition(self, market: Market, buyer: str, seller: str, quantity: int) -> None:
        """Move a position, and cut both parties' resting reduce-only orders to what they now hold (C-10)."""
        market.move(buyer, seller, quantity)
        for account in (buyer, seller):
            if account in market.reduce_only:
                for order_id in sorted(market.reduce_only[account]):
                    # Cancelling one order can cancel the other of its pair.
                    if order_id in self.resting:
                        self.cut_to_position(market, self.resting[order_id])

    def cancel_if_opening(self, market: Market, order: Order) -> bool:
        """Cancel a close-only order that the position is now too small for (C-12)."""
        reducible = market.reducible(order.account, order.side)
        if order.remaining <= reducible:
            return False
        reason = (
            f"The order for {money.text(order.remaining)} has only {money.text(reducible)} left to close, and lacks "
            "the margin to open a position."
        )
        self.end(market, order, "cancelled", self._common.positions, reason)
        return True

    def cut_to_position(self, market: Market, order: Order) -> None:
        reducible = market.reducible(order.account, order.side)
        if reducible < order.remaining:
            held = "short" if order.side == BUY else "long"
            reason = f"The order is reduce-only, and the account is {held} {money.text(reducible)}."
            self.cut(market, order, reducible, self._common.reduce_only, reason)


def _arrival(order: Order) -> int:
    return order.arrival
