"""Entering and amending orders: what may trade, with whom, and what becomes of the rest (C-1, C-5, C-6, C-9)."""

from collections.abc import Callable
from typing import Final

from kaisho_domain import money
from kaisho_domain.events.instructions import Accepted, Amend, Cover, Enter, LossLimit
from kaisho_domain.instruments import BUY
from kaisho_domain.orders import NO_POSITION_TO_REDUCE
from kaisho_domain.refusals import Refusal
from kaisho_domain.revisions import Mend
from kaisho_matching import budgets, fill_estimate
from kaisho_matching.book import Order
from kaisho_matching.breakers import Band, Breakers, edge, outside
from kaisho_matching.budgets import affordable
from kaisho_matching.contingent_orders import ContingentOrders
from kaisho_matching.market import Market
from kaisho_matching.order_books import OrderBooks
from kaisho_matching.phases import Phases
from kaisho_matching.uncrossing import limited_to_band
from kaisho_runtime.core import Core

_NO_BANDS: Final[list[Band]] = []


class Matcher:
    def __init__(
        self, core: Core, books: OrderBooks, contingent: ContingentOrders, breakers: Breakers, phases: Phases
    ) -> None:
        self._books, self._contingent, self._breakers, self._phases = books, contingent, breakers, phases
        self._emit = core.emit
        self._common = core.rulebook.common
        self._fok_counts_rounding = core.has(Mend.FOK_COUNTS_ROUNDING)
        self._sweep_limit = core.rulebook.sweep_limit
        self._depth_limits = list(core.rulebook.depth_limits.values())
        # Each is given the market and the limit of an order or amendment that risk marked for a price test.
        self.price_tests: list[Callable[[Market, int], Refusal | None]] = []
        # For such an order: the price at or below which a trade of its own ends it, and why; None if there is none.
        self.price_stop: Callable[[Market], tuple[int, Refusal] | None] | None = None

    def enter(self, market: Market, entry: Enter) -> Refusal | None:
        """Emits Accepted and whatever the order then does; or, for a refusal, only Ended."""
        order = Order(
            order_id=entry.order_id, symbol=market.instrument.symbol, account=entry.account, side=entry.side,
            price=entry.price, remaining=entry.quantity, post_only=entry.post_only, reduce_only=entry.reduce_only,
            forced=entry.forced, self_trade_prevention=entry.self_trade_prevention,
            budget=None if entry.price else entry.budget, spare=entry.budget if entry.price else None,
            protection=entry.protection, close_only=entry.close_only,
        )  # fmt: skip
        refusal = self._entry_refusal(market, order, entry.time_in_force) or self._refusal(
            market, order, entry.cover, entry.price_test
        )
        if refusal is None and entry.loss_limit is not None:
            refusal = self._loses_too_much(market, order, entry.loss_limit)
        if refusal is not None:
            self._books.end(market, order, "rejected", refusal.rule, refusal.reason)
            return refusal
        self._emit(Accepted(order.order_id, 0, 0))
        self._execute(market, order, entry.time_in_force, entry.price_test)
        return None

    def amend(self, market: Market, order: Order, change: Amend) -> Refusal | None:
        """Emits Accepted and whatever the order then does, or Ended; a refusal emits nothing."""
        books = self._books
        price = change.price or order.price
        remaining = change.quantity - order.filled if change.quantity else order.remaining
        if remaining <= 0:
            reason = f"It was amended to {money.text(change.quantity)}, and {money.text(order.filled)} had filled."
            books.end(market, order, "cancelled", self._common.amendment, reason)
            return None
        quiet = market.state == "continuous" and market.side(-order.side).first(price) is None
        if not quiet or change.price_test or change.loss_limit is not None:
            amended = Order(
                order_id=order.order_id, symbol=order.symbol, account=order.account, side=order.side, price=price,
                remaining=remaining, filled=order.filled, post_only=order.post_only, reduce_only=order.reduce_only,
                forced=order.forced, self_trade_prevention=order.self_trade_prevention, spare=order.spare,
                protection=order.protection, close_only=order.close_only,
            )  # fmt: skip
            if refusal := self._refusal(market, amended, change.cover, change.price_test):
                return refusal
            if change.loss_limit is not None and (refusal := self._loses_too_much(market, amended, change.loss_limit)):
                return refusal
            if self._would_trade(market, amended):
                if order.post_only:
                    return Refusal(self._common.time_in_force, _post_only_reason(market, amended))
                self._emit(Accepted(order.order_id, price, order.filled + remaining))
                books.remove(market, order)
                self._execute(market, amended, "", change.price_test)
                return None
        self._emit(Accepted(order.order_id, price, order.filled + remaining))
        if price == order.price and remaining <= order.remaining:
            books.shrink(market, order, remaining)
        else:
            books.requeue(market, order, price, remaining)
            if order.reduce_only:
                books.cut_to_position(market, order)
        return None

    def _entry_refusal(self, market: Market, order: Order, time_in_force: str) -> Refusal | None:
        if market.state == "auction" and time_in_force:
            return Refusal(self._common.auction, f"An {time_in_force.upper()} order cannot join a call auction.")
        if order.reduce_only and not market.reducible(order.account, order.side):
            return Refusal(self._common.reduce_only, NO_POSITION_TO_REDUCE)
        return None

    def _refusal(self, market: Market, order: Order, cover: Cover | None, price_test: bool) -> Refusal | None:
        """The checks that need the book, for an order or for what an amendment would make of one."""
        if refusal := self._phases.refusal(market):
            return refusal
        if price_test:
            for test in self.price_tests:
                if refusal := test(market, order.price):
                    return refusal
        if order.forced or not self._would_trade(market, order):
            return None
        if market.state == "post_only":
            return Refusal(market.rule, market.reason)
        if order.post_only:
            return None
        for limit in self._depth_limits:
            if limit.covers(market.instrument.product) and (refusal := fill_estimate.too_large(market, order, limit)):
                return refusal
        if cover is None:
            return None
        fills = fill_estimate.likely_fills(
            self._books, self._contingent, market, order, self._furthest_price(market, order)
        )
        return fill_estimate.lacks_cover(market, order, fills, cover)

    def _loses_too_much(self, market: Market, order: Order, limit: LossLimit) -> Refusal | None:
        fills: list[tuple[int, int]] = []
        if self._would_trade(market, order):
            fills = fill_estimate.likely_fills(
                self._books, self._contingent, market, order, self._furthest_price(market, order)
            )
        return fill_estimate.loses_too_much(market, order, fills, limit)

    def _would_trade(self, market: Market, order: Order) -> bool:
        return market.state != "auction" and market.side(-order.side).first(order.price) is not None

    def _furthest_price(self, market: Market, order: Order) -> int:
        """The furthest price at which an order may trade: its own limit, or the sweep limit if that is nearer."""
        sweep, best = self._sweep_limit, market.side(-order.side).best_price()
        if sweep is None or not best or not sweep.covers(market.instrument.product):
            return order.price
        if order.price and not sweep.limit_orders:
            return order.price
        reach = best + order.side * money.times_down(best, sweep.width)
        return order.price if order.price and (reach - order.price) * order.side >= 0 else reach

    def _is_at_sweep_limit(self, market: Market, order: Order, best: int) -> bool:
        sweep = self._sweep_limit
        if sweep is None or not (sweep.inclusive and sweep.limit_orders and sweep.covers(market.instrument.product)):
            return False
        return (order.price - best) * order.side >= money.times_up(best, sweep.width)

    def _execute(self, market: Market, order: Order, time_in_force: str, price_test: bool) -> None:
        if order.reduce_only:
            self._books.cut_to_position(market, order)
        elif order.close_only and self._books.cancel_if_opening(market, order):
            return
        if self._would_trade(market, order):
            stop = self.price_stop(market) if price_test and self.price_stop is not None else None
            self._trade(market, order, time_in_force, stop)
        if order.remaining == 0:
            return
        if time_in_force or (order.price == 0 and market.state != "auction"):
            kind = f"An {time_in_force.upper()}" if time_in_force else "A market"
            reason = f"{kind} order does not rest, and {money.text(order.remaining)} could not trade at once."
            self._books.end(market, order, "cancelled", self._common.time_in_force, reason)
            return
        if order.forced and (price := edge(self._breakers.bands(market), order.side)):
            order.price = price
            self._emit(limited_to_band(self._common.forced_orders, order, price))
        self._books.rest(market, order)

    def _trade(self, market: Market, order: Order, time_in_force: str, stop: tuple[int, Refusal] | None) -> None:
        books, opposite = self._books, market.side(-order.side)
        if order.post_only:
            books.end(market, order, "cancelled", self._common.time_in_force, _post_only_reason(market, order))
            return
        reach, best, filled = self._furthest_price(market, order), opposite.best_price(), order.filled
        bands = self._breakers.bands(market) if self._breakers.any else _NO_BANDS
        if time_in_force == "fok" and self._kill_unless_fillable(market, order, reach, bands):
            return
        if stop is not None and time_in_force == "fok":
            fills = fill_estimate.likely_fills(books, self._contingent, market, order, reach)
            if any(price <= stop[0] for price, _ in fills[:-1]):
                books.end(market, order, "cancelled", stop[1].rule, stop[1].reason)
                return
        while order.remaining:
            maker = opposite.first(reach)
            if maker is None:
                if reach != order.price or self._is_at_sweep_limit(market, order, best):
                    self._stop_sweep(market, order, best, market.last if order.filled > filled else best)
                return
            if not self._match(market, order, maker, bands):
                return
            if stop is not None and order.remaining and order.filled > filled and market.last <= stop[0]:
                books.end(market, order, "cancelled", stop[1].rule, stop[1].reason)
                return

    def _kill_unless_fillable(self, market: Market, order: Order, reach: int, bands: list[Band]) -> bool:
        """Cancel an FOK order that cannot trade in full. A breaker acts only if it is all that stands in the way."""
        fills = fill_estimate.likely_fills(self._books, self._contingent, market, order, reach)
        possible = sum(size for _, size in fills)
        if order.spare is not None and self._fok_counts_rounding:
            possible = budgets.payable(order.spare, order.price, order.remaining, fills)
        if possible < order.remaining:
            reason = f"An FOK order for {money.text(order.remaining)} could trade only {money.text(possible)}."
            self._books.end(market, order, "cancelled", self._common.time_in_force, reason)
            return True
        for price, _ in fills:
            if band := outside(bands, price):
                reason = f"The FOK order needs a price outside the band. {band.describe(price)}"
                self._books.end(market, order, "cancelled", band.breaker.rule, reason)
                self._trip_for_fok(market, fills, [each for each in bands if each.breaker.tripped_by_fok])
                return True
        return False

    def _trip_for_fok(self, market: Market, fills: list[tuple[int, int]], bands: list[Band]) -> None:
        for price, _ in fills:
            if band := outside(bands, price):
                self._phases.trip(market, band, price)
                return

    def _match(self, market: Market, order: Order, maker: Order, bands: list[Band]) -> bool:
        """Deal with the next resting order. False once the incoming one can go no further."""
        books = self._books
        if order.self_trade_prevention and books.members[maker.account] == books.members[order.account]:
            cancelled, other = (order, maker) if order.self_trade_prevention == "cancel_taker" else (maker, order)
            reason = (
                f"It would have traded with order {other.order_id} of the same member at {money.text(maker.price)}."
            )
            books.end(market, cancelled, "cancelled", self._common.self_trade, reason)
            return True
        if maker.close_only and books.cancel_if_opening(market, maker):
            return True
        if band := outside(bands, maker.price):
            self._phases.trip(market, band, maker.price)
            return False
        quantity = min(order.remaining, maker.remaining)
        if order.budget is not None:
            quantity = min(quantity, affordable(order.budget, maker.price, market.instrument.lot))
            if quantity == 0:
                left = f"{money.text(order.budget.amount)} {market.instrument.quote}"
                books.end(
                    market,
                    order,
                    "cancelled",
                    self._common.funds,
                    f"The {left} left buys no lot at {money.text(maker.price)}.",
                )
                return False
        buy, sell = (order, maker) if order.side == BUY else (maker, order)
        books.trade(market, buy, sell, maker.price, quantity, order.side)
        return True

    def _stop_sweep(self, market: Market, order: Order, best: int, last_fill: int) -> None:
        sweep = self._sweep_limit
        assert sweep is not None
        reason = f"An order trades no further than {money.percent_text(sweep.width)} from {money.text(best)}."
        if order.price:
            order.price = last_fill
            self._emit(Accepted(order.order_id, last_fill, 0, sweep.rule, reason))
        elif market.side(-order.side).best is not None:
            self._books.end(market, order, "cancelled", sweep.rule, reason)


def _post_only_reason(market: Market, order: Order) -> str:
    return f"The order is post-only, and would have traded at {money.text(market.side(-order.side).best_price())}."
