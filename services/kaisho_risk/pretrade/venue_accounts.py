"""The venue is never a counterparty: its own accounts can only close what an earlier rulebook left them."""

from kaisho_domain.instruments import Instrument
from kaisho_domain.refusals import Refusal, shown
from kaisho_risk.accounts.accounts import Account
from kaisho_risk.accounts.order import Order
from kaisho_rulebook.margin import Waterfall


class VenueAccounts:
    def __init__(self, rules: Waterfall) -> None:
        self._rule, self._fund = rules.rule, rules.pool

    def check_order(
        self, account: Account, instrument: Instrument, order: Order, price: int, quantity: int
    ) -> Refusal | None:
        refusal = self._refusal(account)
        if refusal is not None and order.options.reduce_only and account.position(instrument.symbol):
            return None
        return refusal

    def check_assignment(self, account: Account, instrument: Instrument, side: int, size: int) -> Refusal | None:
        return self._refusal(account)

    def _refusal(self, account: Account) -> Refusal | None:
        terms = account.terms
        if not (terms.desk or terms.member == self._fund or terms.account == self._fund):
            return None
        return Refusal(self._rule, f"The account {shown(account.id)} is the venue's own, so it takes no position.")
