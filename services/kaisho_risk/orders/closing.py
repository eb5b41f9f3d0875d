"""Telling an order that closes from one that opens, and closing positions by force."""

from kaisho_domain.instruments import SELL, Instrument
from kaisho_risk.accounts.accounts import Account
from kaisho_risk.accounts.order import Order
from kaisho_risk.assembly.risk import Risk


def closes(account: Account, instrument: Instrument, order: Order, quantity: int) -> bool:
    """Whether the order, with this total quantity, can only lessen what the account holds."""
    if instrument.kind == "spot":
        return order.side == SELL and not order.options.short_sale
    exposure = account.exposures.get(instrument.symbol)
    if order.options.reduce_only or exposure is None:
        return order.options.reduce_only
    own = order.top_quantity - order.filled if order.working and order.closing else 0
    return quantity - order.filled <= exposure.closable(order.side) + own


def close_out(risk: Risk, account: Account, rule: str, reason: str, symbol: str = "", keep: int = 0) -> None:
    """Bring the position in one derivative, or in each, down to `keep` by market order.

    An instrument with only orders counts too, since one of them may have traded before its cancel arrives.
    """
    sizes = {
        each: keep for each in account.exposures if symbol in ("", each) and risk.listings.all[each].kind != "spot"
    }
    if sizes and risk.margin is not None:
        risk.margin.sell_out.close(account, rule, reason, sizes)
