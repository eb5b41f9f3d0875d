"""Ending a call auction: its price must be inside the breakers' bands, and its orders margined at that price."""

from dataclasses import dataclass, field

from kaisho_domain import money
from kaisho_domain.bounds import rounds
from kaisho_domain.events.instructions import Accepted, Margined, UncrossingProposed
from kaisho_domain.revisions import Mend
from kaisho_domain.stored import Stored, stored
from kaisho_matching import auction
from kaisho_matching.book import Order
from kaisho_matching.breakers import Band, Breakers, edge, outside
from kaisho_matching.market import Market
from kaisho_matching.order_books import BookState, OrderBooks
from kaisho_runtime.core import Core


@stored("matching.Approvals")
@dataclass(slots=True)
class Approvals(Stored):
    # By symbol: the price that risk has margined, and the count of arrivals then. A later arrival was not covered.
    by_symbol: dict[str, tuple[int, int]] = field(default_factory=dict)


class AuctionClose:
    def __init__(self, core: Core, books: OrderBooks, breakers: Breakers) -> None:
        self._emit, self._books, self._breakers = core.emit, books, breakers
        rulebook = core.rulebook
        self._common = rulebook.common
        self._asks_risk = core.has(Mend.AUCTION_MARGIN) and bool(rulebook.flat_margin or rulebook.tiered_margin)
        self._margin_rises_with_price = rulebook.flat_margin is not None
        self._forced_first = core.has(Mend.FORCED_ORDERS_KEEP_PRIORITY)
        self._state = core.keep(BookState)
        self._approvals = core.keep(Approvals).by_symbol

    def approve(self, margined: Margined) -> None:
        self._approvals[margined.symbol] = (margined.price, self._state.arrivals)

    def uncross(self, market: Market) -> tuple[Band, int] | None:
        """Make the auction's trades; or return the band that forbids its price; or set `market.uncrossing`."""
        symbol, bands = market.instrument.symbol, self._breakers.bands(market)
        approved, arrivals = self._approvals.pop(symbol, (0, -1))
        is_approved = arrivals == self._state.arrivals
        forced = [order for order in market.orders() if order.forced]
        for order in forced:
            self._limit_to_band(market, order, bands)
        found = auction.uncrossing(market)
        if found.quantity and (band := outside(bands, found.price)):
            self._breakers.move_reference(market, found.price)
            return band, found.price
        if not (is_approved and approved in (0, found.price)) and self._needs_margining(market, found):
            market.uncrossing = True
            self._emit(UncrossingProposed(symbol, found.price))
            return None
        trades = market.trades
        auction.execute(self._books, market, found, self._forced_first)
        self._cancel_unfilled(market, [*market.bids.unpriced.orders(), *market.asks.unpriced.orders(), *forced])
        self._breakers.release(market, market.last if market.trades > trades else 0)
        self._clear_crossed(market)
        return None

    def _needs_margining(self, market: Market, found: auction.Uncrossing) -> bool:
        """Whether some order could lose more at this price, or need more margin, than it did at its own (C-19)."""
        if not (self._asks_risk and found.quantity):
            return False
        unpriced = list(market.asks.unpriced.orders())
        if market.instrument.kind == "spot":
            return bool(unpriced)
        if any(not order.forced for order in [*unpriced, *market.bids.unpriced.orders()]):
            return True
        return self._margin_rises_with_price and 0 < market.asks.best_price() < found.price

    def _cancel_unfilled(self, market: Market, orders: list[Order]) -> None:
        for order in orders:
            if order.remaining:
                reason = f"The auction left {money.text(order.remaining)} of a market order unfilled."
                # One forced order's leaving is no news to another.
                awaited, market.awaited = market.awaited, False
                self._books.end(market, order, "cancelled", self._common.auction, reason)
                market.awaited |= awaited

    def _clear_crossed(self, market: Market) -> None:
        """Orders that fell away in the trading can leave limit orders crossed. Each round ends at least one more."""
        for _ in rounds(len(self._books.resting) + 2, "Uncrossing"):
            if not (market.asks.best and market.bids.first(market.asks.best.price)):
                return
            for order_id in sorted(market.close_only):
                if order_id in market.close_only:
                    self._books.cancel_if_opening(market, market.close_only[order_id])
            found = auction.uncrossing(market)
            if not found.quantity:
                return
            auction.execute(self._books, market, found, self._forced_first)

    def _limit_to_band(self, market: Market, order: Order, bands: list[Band]) -> None:
        price = edge(bands, order.side)
        if price and price != order.price:
            self._emit(limited_to_band(self._common.forced_orders, order, price))
            self._books.requeue(market, order, price, order.remaining)


def limited_to_band(rule: str, order: Order, price: int) -> Accepted:
    return Accepted(order.order_id, price, 0, rule, f"In an auction a forced order is limited to {money.text(price)}.")
