"""The parts of risk that every venue has. A rulebook's mechanisms are built on these."""

from collections.abc import Callable
from typing import TYPE_CHECKING

from kaisho_domain import money
from kaisho_domain.events.risk import Notice
from kaisho_domain.revisions import Mend
from kaisho_risk.access import keys
from kaisho_risk.accounts.accounts import Account, Accounts
from kaisho_risk.accounts.ledger import Ledger
from kaisho_risk.accounts.order import Order
from kaisho_risk.clearing.fees import Fees
from kaisho_risk.clearing.trades import Trades
from kaisho_risk.dispatch.dispatcher import Dispatcher
from kaisho_risk.dispatch.requests import PendingRequests
from kaisho_risk.hooks import Hooks
from kaisho_risk.instruments.listings import Listings
from kaisho_risk.instruments.prices import PriceFeed
from kaisho_risk.order_entry.api import TradingApi
from kaisho_risk.order_entry.entry import OrderEntry
from kaisho_risk.order_entry.linked_orders import LinkedOrders
from kaisho_risk.order_entry.matching_events import MatchingEvents
from kaisho_risk.order_entry.sequencer import Sequencer
from kaisho_risk.order_entry.triggers import Triggers
from kaisho_risk.order_entry.twap import Twap
from kaisho_risk.orders.holds import Holds
from kaisho_risk.orders.registry import Orders
from kaisho_risk.transfers.deposits import DepositsAndTransfers
from kaisho_runtime.core import Core

if TYPE_CHECKING:
    from kaisho_risk.liquidation.assessment import Margin
    from kaisho_risk.pretrade.size_limits import PositionLimits


class Risk:
    def __init__(self, core: Core) -> None:
        self.core = core
        self.rulebook = core.rulebook
        self.hooks = hooks = Hooks()
        self.keys = keys.install(core)
        self.accounts = accounts = Accounts(core)
        self.ledger = Ledger(core, accounts, hooks)
        self.cashier = DepositsAndTransfers(core, accounts, self.ledger, hooks)
        self.feed = PriceFeed(core)
        self.prices = prices = self.feed.prices
        self.dispatcher = dispatcher = Dispatcher(core)
        self.calls = calls = PendingRequests(core, dispatcher)
        self.listings = listings = Listings(core, prices, dispatcher, hooks)
        self.fees = Fees(core, accounts, prices)
        self.holds = holds = Holds(
            core.rulebook, listings.all, self.fees.highest_rate, core.has(Mend.BUDGETS_SPENT_IN_FULL)
        )
        self.orders = orders = Orders(core, accounts, holds, hooks)
        self.desk = desk = OrderEntry(core, listings, prices, orders, holds, dispatcher, hooks)
        self.trades = Trades(
            core, accounts, listings, self.feed, self.ledger, self.fees, orders, holds, dispatcher, hooks
        )
        triggers = Triggers(core, accounts, listings, orders, desk)
        slices = Twap(core, accounts, listings, prices, orders, holds, desk, dispatcher, hooks)
        linked = LinkedOrders(core, listings, prices, orders, holds, desk)
        sequencer = Sequencer(core, accounts, listings, desk, linked, triggers, dispatcher, calls, hooks)
        self.outcomes = MatchingEvents(core, accounts, orders, holds, dispatcher, calls, triggers, slices, sequencer)
        TradingApi(core, accounts, listings, orders, sequencer, calls)
        # None on a venue without derivatives.
        self.margin: Margin | None = None
        self.position_limits: PositionLimits | None = None

    def changed(self, account: Account) -> None:
        """Have an account's margin assessed again."""
        for listener in self.hooks.changed:
            listener(account)

    def cancel_orders(self, account: Account, chosen: Callable[[Order], bool], rule: str, reason: str) -> int:
        """Cancel the chosen orders under a rule, and tell the account if there were any."""
        count = self.desk.cancel_where(account, chosen, rule, reason)
        if count:
            self.notify(account, "orders_cancelled", rule, reason, orders=str(count))
        return count

    def cancel_order(self, account: Account, order: Order, rule: str, reason: str) -> None:
        self.desk.cancel(account, order, rule, reason)
        self.notify(account, "orders_cancelled", rule, reason, order.symbol, orders="1")

    def notify(
        self, account: Account | None, kind: str, rule: str, reason: str, symbol: str = "", **figures: int | str
    ) -> None:
        """Tell one account, or with None every member. An int figure is in units of 1e-8."""
        texts = {name: money.text(value) if isinstance(value, int) else value for name, value in figures.items()}
        self.core.emit(Notice(account.id if account is not None else "", kind, rule, reason, symbol, texts))
