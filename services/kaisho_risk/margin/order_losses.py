"""What an account's open orders could lose against the mark, and pay in fees and premiums (C-19)."""

from dataclasses import dataclass, field
from fractions import Fraction
from typing import Final

from kaisho_domain import money
from kaisho_domain.events.matching import BandChanged
from kaisho_domain.instruments import BUY, Instrument, money_up
from kaisho_domain.stored import Stored, stored
from kaisho_risk.accounts.accounts import Account, Accounts
from kaisho_risk.accounts.open_orders import OpenOrders, within
from kaisho_risk.accounts.order import Order
from kaisho_risk.instruments.listings import Listings
from kaisho_risk.margin.equity import MarginSummary, Valuer
from kaisho_runtime.core import Core

_NO_BAND: Final = (0, 0)


@stored("risk.PriceBands")
@dataclass(slots=True)
class PriceBands(Stored):
    # By symbol, then the breaker's rule: the lowest and highest price that can trade.
    by_symbol: dict[str, dict[str, tuple[int, int]]] = field(default_factory=dict)


class OrderLosses:
    """Every figure is money in the account's margin currency, rounded up."""

    def __init__(self, core: Core, accounts: Accounts, listings: Listings, valuer: Valuer, fee_rate: Fraction) -> None:
        self._valuer, self._prices = valuer, valuer.prices
        self.fee_rate, self._charges_fees = fee_rate, bool(fee_rate)
        self._holds_premiums = core.rulebook.tiered_margin is not None
        # Traders can move a band that follows trades, so only one that follows the index limits a loss.
        self._index_rules = [each.rule for each in core.rulebook.breakers.values() if each.reference == "index"]
        self._bands = core.keep(PriceBands).by_symbol
        core.on(BandChanged, self._band_changed)
        for account in accounts.by_id.values():
            account.open_orders.clear()
            for order in account.orders.values():
                if order.working:
                    self.count(account, listings.all[order.symbol], order, order.top_quantity - order.filled)

    def _band_changed(self, changed: BandChanged) -> None:
        bands = self._bands.setdefault(changed.symbol, {})
        bands[changed.rule] = (changed.low, changed.high)
        if not changed.high:
            del bands[changed.rule]

    def _band(self, symbol: str) -> tuple[int, int]:
        for rule in self._index_rules:
            if symbol in self._bands and rule in self._bands[symbol]:
                return self._bands[symbol][rule]
        return _NO_BAND

    def highest_price(self, symbol: str) -> int:
        """That every breaker allows; 0 with no band."""
        return min((high for _, high in self._bands.get(symbol, {}).values()), default=0)

    def count(self, account: Account, instrument: Instrument, order: Order, size: int) -> None:
        """What a spot buy may spend is no part of equity already, and a forced order is not the account's choice."""
        if order.forced or not size or (instrument.kind == "spot" and order.side == BUY):
            return
        orders = account.open_orders.get(order.symbol)
        if orders is None:
            orders = account.open_orders[order.symbol] = OpenOrders(instrument)
        if price := order.worst_price or order.top_price:
            # A bid for an option holds its whole premium, which is more than it could lose.
            holds_premium = order.side == BUY and not order.closing and instrument.kind == "option"
            orders.add(order.side, price, size, not holds_premium)
        if order.closing and not order.options.reduce_only:
            if size > 0:
                orders.closing[order.order_id] = order
            else:
                orders.closing.pop(order.order_id, None)
        orders.count += 1 if size > 0 else -1
        if not orders.count:
            del account.open_orders[order.symbol]

    def loss(self, account: Account) -> int:
        total = 0
        for symbol, orders in account.open_orders.items():
            if orders.instrument.kind == "spot":
                total += self._collateral_lost(account, orders)
            else:
                low, high = self._band(symbol)
                total += orders.loss(self._prices.valuation(orders.instrument), low, high)
        return money_up(total) if total else 0

    def _collateral_lost(self, account: Account, sales: OpenOrders) -> int:
        instrument = sales.instrument
        weight = self._valuer.weight(account, instrument.quote)
        if not weight:
            return money.times_up(sales.selling * money.ONE**2, self._valuer.weight(account, instrument.base))
        return money.times_up(sales.loss(self.break_even(account, instrument), 0, 0), weight)

    def break_even(self, account: Account, spot: Instrument) -> int:
        """The price under which selling lowers equity, fee included. The quote asset must count as collateral."""
        kept = self._valuer.weight(account, spot.quote) * (1 - self.fee_rate)
        return money.times_up(money.ONE, self._valuer.weight(account, spot.base) / kept)

    def fees(self, account: Account) -> int:
        if not self._charges_fees:
            return 0
        value = 0
        for orders in account.open_orders.values():
            if orders.instrument.kind != "spot":
                value += orders.value
        return money_up(money.times_up(value, self.fee_rate))

    def at_stake(self, account: Account) -> int:
        """All that filling every order could take out of equity."""
        return self.loss(account) + self.fees(account) + (account.order_margin if self._holds_premiums else 0)

    def net_assets(self, account: Account, summary: MarginSummary) -> int:
        """Equity, before any margin that orders hold is taken off it."""
        return summary.equity + (account.order_margin if self._valuer.orders_reduce_equity else 0)

    def spare(self, account: Account, summary: MarginSummary) -> int:
        """What the account would have left if every order filled at its worst."""
        return self.net_assets(account, summary) - self.at_stake(account) - account.reserved

    def worst_price(self, symbol: str, side: int, limit: int) -> int:
        low, high = self._band(symbol)
        return within(limit, side, low, high)

    def of_order(self, instrument: Instrument, side: int, limit: int, size: int) -> int:
        """One derivative order's loss and fee, at its limit."""
        if not limit:
            return 0
        mark = self._prices.valuation(instrument)
        lost = instrument.loss(side * size, self.worst_price(instrument.symbol, side, limit), mark) if mark else 0
        if self._charges_fees:
            lost += money.times_up(instrument.notional(size, limit), self.fee_rate)
        return money_up(lost) if lost else 0
