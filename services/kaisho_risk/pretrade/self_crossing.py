"""Refusing an order that could match another of the same customer: one owner's accounts at one member."""

from kaisho_domain import money
from kaisho_domain.instruments import BUY, Instrument
from kaisho_domain.refusals import Refusal, shown
from kaisho_risk.accounts.accounts import Account, Accounts
from kaisho_risk.accounts.order import Order
from kaisho_rulebook.trading import NoSelfCrossing


class SelfCrossing:
    def __init__(self, accounts: Accounts, rules: NoSelfCrossing) -> None:
        self._by_member, self._rules = accounts.by_member, rules

    def check_order(self, account: Account, instrument: Instrument, order: Order, price: int, _: int) -> Refusal | None:
        if not self._rules.covers(instrument.product):
            return None
        for own in self._by_member[account.member]:
            for other in own.orders.values() if own.terms.owner == account.terms.owner else ():
                opposite = (
                    other.side != order.side and other.symbol == order.symbol and other.working and not other.cancelling
                )
                if opposite and _could_match(other, price):
                    at = money.text(other.price) if other.price else "market"
                    return Refusal(
                        self._rules.rule,
                        f"The order could match the customer's own {shown(other.client_order_id)}, at {at}.",
                    )
        return None


def _could_match(other: Order, price: int) -> bool:
    if not price or not other.price:
        return True
    if other.side == BUY:
        return max(other.price, other.top_price) >= price
    # An amendment that is on its way may have lowered it.
    return other.price <= price or (other.reported and other.pending > 0)
