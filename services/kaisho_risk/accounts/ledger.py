"""The only way that a balance changes. Settlement keeps the books from the entries written here."""

from dataclasses import dataclass, field

from kaisho.v1.ledger_pb2 import AuditRequest
from kaisho_domain.events.risk import ROUNDING, Entry, Statement
from kaisho_domain.stored import Stored, stored
from kaisho_risk.accounts.accounts import Accounts
from kaisho_runtime.core import Core

Leg = tuple[str, str, int]


@stored("risk.VenueBalances")
@dataclass(slots=True)
class VenueBalances(Stored):
    by_account: dict[str, dict[str, int]] = field(default_factory=dict)


class Ledger:
    def __init__(self, core: Core, accounts: Accounts) -> None:
        self._emit = core.emit
        self._rounding_rule = core.rulebook.common.rounding
        self._accounts, self._by_id = accounts, accounts.by_id
        self._venue = core.keep(VenueBalances).by_account
        core.command(AuditRequest, self._audit)

    def post(self, entry: Entry) -> None:
        """Apply and emit an entry, whatever it leaves. An account whose name begins with "@" is the venue's own."""
        for account_id, asset, amount in entry.legs:
            account = self._by_id.get(account_id)
            assert account is not None or account_id[0] == "@", f"No account {account_id}"
            balances = account.balances if account is not None else self._venue.setdefault(account_id, {})
            balances[asset] = balances.get(asset, 0) + amount
            if account is not None:
                self._accounts.changed(account)
        self._emit(entry)

    def move(
        self,
        kind: str,
        payer: str,
        payee: str,
        asset: str,
        amount: int,
        rule: str = "",
        symbol: str = "",
        trade_id: int = 0,
    ) -> list[Entry]:
        """Post an entry of two legs, unless the amount is 0. A negative one goes the other way."""
        if not amount:
            return []
        entry = Entry(kind, [(payer, asset, -amount), (payee, asset, amount)], rule, symbol, trade_id)
        self.post(entry)
        return [entry]

    def balance(self, account_id: str, asset: str) -> int:
        account = self._by_id.get(account_id)
        return (account.balances if account is not None else self._venue.get(account_id, {})).get(asset, 0)

    def sweep(self, account_id: str, asset: str, symbol: str) -> None:
        """What is left in a pass-through account once everyone is paid is the residue of rounding (C-2)."""
        self.move("rounding", account_id, ROUNDING, asset, self.balance(account_id, asset), self._rounding_rule, symbol)

    def _audit(self, _: AuditRequest) -> None:
        holders = [*((account.id, account.balances) for account in self._by_id.values()), *self._venue.items()]
        self._emit(
            Statement(
                [(name, asset, amount) for name, balances in holders for asset, amount in balances.items() if amount],
                [
                    (account.id, symbol, held.quantity)
                    for account in self._by_id.values()
                    for symbol, held in account.positions().items()
                ],
            )
        )
