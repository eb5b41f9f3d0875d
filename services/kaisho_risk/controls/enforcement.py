"""Holding orders to the active controls. With none, an order costs one test of an empty dict."""

from kaisho_domain import money
from kaisho_domain.instruments import Instrument
from kaisho_domain.refusals import Refusal
from kaisho_risk.accounts.accounts import Account
from kaisho_risk.accounts.order import Order
from kaisho_risk.controls.active_controls import ActiveControl, ActiveControls
from kaisho_risk.instruments.listings import Listings
from kaisho_risk.liquidation.sell_out import SellOutLiquidator
from kaisho_risk.orders.canceller import Canceller
from kaisho_risk.orders.closing import closes


class Enforcer:
    def __init__(
        self, listings: Listings, canceller: Canceller, controls: ActiveControls, sell_out: SellOutLiquidator | None
    ) -> None:
        self._listings, self._canceller, self._controls, self._sell_out = listings, canceller, controls, sell_out
        self._by_account = controls.by_account

    def _binding(self, account: Account, symbol: str) -> list[ActiveControl]:
        groups = (self._by_account.get(account.id, {}), self._by_account.get("", {}))
        return [control for group in groups for control in group.values() if control.symbol in ("", symbol)]

    def check_order(
        self, account: Account, instrument: Instrument, order: Order, _: int, quantity: int
    ) -> Refusal | None:
        if not self._by_account:
            return None
        for control in self._binding(account, instrument.symbol):
            if _breaks(control, account, instrument, order, quantity):
                return Refusal(control.rule, f"An order for {money.text(quantity)} is refused. {control.description}")
        return None

    def check_link(self, account: Account, symbol: str, link: str) -> Refusal | None:
        for control in self._binding(account, symbol):
            if link in control.order_types:
                return Refusal(control.rule, control.description)
        return None

    def check_assignment(self, account: Account, instrument: Instrument, side: int, size: int) -> Refusal | None:
        for control in self._binding(account, instrument.symbol):
            if control.kind in ("suspension", "closing_only", "account_closed", "reduction"):
                return Refusal(control.rule, control.description)
        return None

    def impose(self, control: ActiveControl, reason: str = "") -> ActiveControl:
        """Impose a control, and cancel the orders that it would refuse."""
        self._controls.impose(control, reason)
        for account in self._controls.bound_accounts(control):
            self._cancel_breaking(account, control)
        return control

    def close_account(self, account: Account, rule: str, reason: str) -> ActiveControl:
        closed = ActiveControl("account_closed", rule, "The operator has closed the account.", account.id)
        self.impose(closed, reason)
        self.close_positions(account, rule, closed.description)
        return closed

    def close_positions(self, account: Account, rule: str, reason: str, symbol: str = "", keep: int = 0) -> None:
        """A venue without margin has no positions to close."""
        if self._sell_out is not None:
            self._sell_out.close_out(account, rule, reason, symbol, keep)

    def _cancel_breaking(self, account: Account, control: ActiveControl) -> None:
        instruments = self._listings.all

        def breaks(order: Order) -> bool:
            return control.symbol in ("", order.symbol) and _breaks(
                control, account, instruments[order.symbol], order, order.quantity
            )

        self._canceller.cancel_and_notify(account, breaks, control.rule, control.description)


def _breaks(control: ActiveControl, account: Account, instrument: Instrument, order: Order, quantity: int) -> bool:
    kind = control.kind
    if kind == "suspension" or kind == "account_closed":
        return True
    if kind == "closing_only":
        return not closes(account, instrument, order, quantity)
    if kind == "reduction":
        exposure = account.exposures.get(instrument.symbol)
        reach = quantity - order.filled + order.side * account.position(instrument.symbol)
        if exposure is not None:
            reach += exposure.working(order.side) - (order.top_quantity - order.filled if order.working else 0)
        return reach > control.quantity and not closes(account, instrument, order, quantity)
    # An order that was accepted may still fire, move and shrink: a stop must not fail its owner for a later limit.
    if order.order_id and quantity <= order.quantity:
        return False
    if kind == "size_limit":
        return quantity > control.quantity
    return kind == "ban" and any(name in control.order_types for name in _types(order))


def _types(order: Order) -> list[str]:
    terms = order.options
    types = {
        "limit" if order.first_price else "market": not terms.has_trigger,
        "stop_limit" if order.first_price else "stop": terms.stop,
        "take_profit": terms.take_profit,
        "trailing": terms.trail or terms.trail_percent,
        "twap": terms.twap_ns,
        "post_only": terms.post_only,
        terms.time_in_force: terms.time_in_force,
    }
    return [name for name, used in types.items() if used]
