"""Telling an order that closes from one that opens."""

from kaisho_domain.instruments import SELL, Instrument
from kaisho_risk.accounts.accounts import Account
from kaisho_risk.accounts.order import Order


def closes(account: Account, instrument: Instrument, order: Order, quantity: int) -> bool:
    """Whether the order, with this total quantity, can only lessen what the account holds."""
    if instrument.kind == "spot":
        return order.side == SELL and not order.options.short_sale
    exposure = account.exposures.get(instrument.symbol)
    if order.options.reduce_only or exposure is None:
        return order.options.reduce_only
    own = order.top_quantity - order.filled if order.working and order.closing else 0
    return quantity - order.filled <= exposure.closable(order.side) + own
