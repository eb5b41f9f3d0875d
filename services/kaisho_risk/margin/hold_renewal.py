"""When a margin rate or the rulebook changes, open orders hold what they now require."""

from fractions import Fraction

from kaisho_domain.events.risk import Configured
from kaisho_risk.accounts.accounts import Account, Accounts
from kaisho_risk.orders.holds import Holds


class HoldRenewal:
    def __init__(self, accounts: Accounts, holds: Holds) -> None:
        self._accounts, self._holds = accounts, holds

    def rate_changed(self, account: Account, _: Fraction) -> None:
        self._renew(account)

    def configured(self, _: Configured) -> None:
        for account in self._accounts.by_id.values():
            self._renew(account)

    def _renew(self, account: Account) -> None:
        for order in account.orders.values():
            if order.working:
                self._holds.release(account, order)
                self._holds.hold(account, order)
        self._accounts.changed(account)
