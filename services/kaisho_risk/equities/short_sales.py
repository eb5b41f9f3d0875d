"""Which orders the short-sale price rule applies to. Matching applies it, and says when a trade sets it off."""

from kaisho_domain import money
from kaisho_domain.events.equities import ShortSalesTriggered
from kaisho_domain.events.risk import Announcement
from kaisho_domain.instruments import SELL, Instrument
from kaisho_risk.accounts.accounts import Account
from kaisho_risk.accounts.order import Order
from kaisho_risk.equities.issues import Issues
from kaisho_rulebook.equities import Shares, ShortSaleRule
from kaisho_runtime.core import Core


class ShortSales:
    def __init__(self, core: Core, shares: Shares, rule: ShortSaleRule, issues: Issues) -> None:
        self._rule = rule
        self._emit = core.emit
        self._default_capacity = shares.default_capacity
        self._issues = issues.by_symbol
        core.on(ShortSalesTriggered, self._triggered)

    def applies(self, _: Account, instrument: Instrument, order: Order, quantity: int) -> bool:
        terms = order.special
        if terms is None or order.side != SELL or terms.short_exempt or instrument.symbol not in self._issues:
            return False
        if not terms.margin or terms.repay:
            return terms.short_sale
        retail = (terms.capacity or self._default_capacity) == "agency" and not terms.institution
        return not (retail and quantity < self._rule.exempt_under_units * self._issues[instrument.symbol].unit)

    def _triggered(self, triggered: ShortSalesTriggered) -> None:
        symbol, price = triggered.symbol, money.text(triggered.trigger_price)
        if symbol not in self._issues:
            return
        self._issues[symbol].triggered_until_ns = triggered.until_ns
        if triggered.until_ns:
            kind, text = (
                "short_sales_restricted",
                f"{symbol} has traded at or below {price}, which restricts short sales.",
            )
        else:
            kind, text = "short_sale_trigger_undone", f"No trade in {symbol} stands at or below {price}."
        self._emit(Announcement(kind, self._rule.rule, text, symbol, end_ns=triggered.until_ns))
