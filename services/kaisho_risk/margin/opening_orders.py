"""Which orders a shortfall of margin, or a margin call, cancels."""

from kaisho_risk.accounts.accounts import Account
from kaisho_risk.accounts.order import Order
from kaisho_risk.instruments.listings import Listings
from kaisho_risk.margin.monitor import MarginMonitor
from kaisho_risk.orders.canceller import Canceller
from kaisho_risk.orders.closing import would_open
from kaisho_rulebook.margin import MarginModel


class OpeningOrders:
    def __init__(self, rules: MarginModel, listings: Listings, canceller: Canceller, monitor: MarginMonitor) -> None:
        self._instruments, self._canceller, self._monitor = listings.all, canceller, monitor
        self._includes_contingent = rules.restricts_contingent_orders
        self._watches_contingent = rules.restricts_contingent_orders and rules.shortfall_rule is not None

    def cancel(self, account: Account, rule: str, reason: str) -> None:
        """Emits a Notice if there were any."""
        self._canceller.cancel_and_notify(account, lambda order: self._opens(account, order), rule, reason)

    def _opens(self, account: Account, order: Order) -> bool:
        if order.working and not (order.sliced and self._includes_contingent):
            return not order.closing
        if not self._includes_contingent:
            return False
        instrument = self._instruments[order.symbol]
        quantity = order.filled + instrument.lot if order.options.twap_amount else order.quantity
        return would_open(account, instrument, order, quantity)

    def order_deferred(self, account: Account, _: Order) -> None:
        """An order that holds nothing changes no figure, yet its account must now be watched for a shortfall."""
        if self._watches_contingent:
            self._monitor.touch(account)
