"""An order in a call auction can fill at a price far from its own, so it is margined again at that price (C-19)."""

from dataclasses import dataclass, field

from kaisho_domain import money
from kaisho_domain.events.faults import ACCOUNT
from kaisho_domain.events.instructions import Margined, UncrossingProposed
from kaisho_domain.events.matching import Indicative, StateChanged
from kaisho_domain.instruments import BUY, Instrument
from kaisho_domain.stored import Stored, stored
from kaisho_risk.accounts.accounts import Account, Accounts
from kaisho_risk.accounts.order import Order
from kaisho_risk.instruments.listings import Listings
from kaisho_risk.margin.equity import Valuer
from kaisho_risk.margin.models import Model
from kaisho_risk.margin.order_losses import OrderLosses
from kaisho_risk.orders.canceller import Canceller
from kaisho_risk.orders.holds import Holds
from kaisho_risk.orders.registry import Orders
from kaisho_runtime.core import Core


@stored("risk.AuctionPrices")
@dataclass(slots=True)
class AuctionPrices(Stored):
    # By symbol, until its auction is over: the price that it would end at, or 0.
    indicative: dict[str, int] = field(default_factory=dict)


class AuctionMargin:
    def __init__(
        self,
        core: Core,
        accounts: Accounts,
        listings: Listings,
        orders: Orders,
        holds: Holds,
        canceller: Canceller,
        model: Model,
        valuer: Valuer,
        losses: OrderLosses,
    ) -> None:
        self._core, self._accounts, self._listings, self._orders = core, accounts, listings, orders
        self._holds, self._canceller, self._model, self._valuer = holds, canceller, model, valuer
        self._losses = losses
        self._indicative = core.keep(AuctionPrices).indicative
        core.on(Indicative, self._indicated)
        core.on(UncrossingProposed, self._proposed)
        core.fallback(UncrossingProposed, lambda proposed: core.emit(Margined(proposed.symbol, 0)))

    def _indicated(self, indicative: Indicative) -> None:
        self._indicative[indicative.symbol] = indicative.price

    def _proposed(self, proposed: UncrossingProposed) -> None:
        self._indicative[proposed.symbol] = proposed.price
        self._margin_at(proposed.symbol, proposed.price)

    def resuming(self, only: str) -> None:
        """Doing it beforehand lets the auction end within the operator's call."""
        for symbol, price in self._indicative.items():
            if price and only in ("", symbol):
                self._margin_at(symbol, price)

    def state_changed(self, changed: StateChanged) -> None:
        if changed.state == "auction":
            self._indicative.setdefault(changed.symbol, 0)
        elif changed.state in ("continuous", "post_only") and self._indicative.pop(changed.symbol, None) is not None:
            for order in self._working(changed.symbol):
                if order.margin_price:
                    self._hold_at(self._accounts.by_id[order.account], order, order.worst_price, 0)

    def _working(self, symbol: str) -> list[Order]:
        """Oldest first. This looks at every order, but only as an auction ends."""
        orders = [each for each in self._orders.by_id.values() if each.symbol == symbol and each.working]
        return sorted(orders, key=lambda order: order.order_id)

    def _margin_at(self, symbol: str, price: int) -> None:
        instrument = self._listings.all[symbol]
        for order in self._working(symbol):
            if not (order.forced or order.cancelling or (instrument.kind == "spot" and order.side == BUY)):
                with self._core.faults.about(ACCOUNT, order.account):
                    self._margin(self._accounts.by_id[order.account], instrument, order, price)
        self._core.emit(Margined(symbol, price))

    def _margin(self, account: Account, instrument: Instrument, order: Order, price: int) -> None:
        worst_price, margin_price = order.worst_price, order.margin_price
        by_value = (
            instrument.kind != "spot" and not order.closing and self._model.order_rate(account, instrument, order.side)
        )
        rises = by_value and (not order.price or order.side != BUY) and price > (margin_price or order.top_price)
        if order.price and not rises:
            return
        before = self._shortfalls(account, order)
        self._hold_at(account, order, worst_price if order.price else price, price if rises else margin_price)
        after = self._shortfalls(account, order)
        if short := max(now if now > max(0, was) else 0 for was, now in zip(before, after, strict=True)):
            self._hold_at(account, order, worst_price, margin_price)
            reason = (
                f"At the auction's price of {money.text(price)}, the account would be {money.text(short)} "
                f"{account.terms.margin_currency} short of what the order needs."
            )
            self._canceller.cancel_one_and_notify(account, order, self._core.rulebook.common.losses, reason)

    def _shortfalls(self, account: Account, order: Order) -> list[int]:
        """Of what the orders could lose and, for an order that opens a position, of initial margin."""
        summary, losses = self._valuer.summary(account), self._losses
        shortfalls = [losses.at_stake(account) - losses.net_assets(account, summary)]
        if not order.closing and self._listings.all[order.symbol].kind != "spot":
            loss = losses.loss(account) if self._model.rules.loss_to_mark else 0
            shortfalls.append(summary.initial + loss - summary.equity)
        return shortfalls

    def _hold_at(self, account: Account, order: Order, worst_price: int, margin_price: int) -> None:
        self._holds.release(account, order)
        order.worst_price, order.margin_price = worst_price, margin_price
        self._holds.hold(account, order)
