"""A customer's money, be it in the account itself or in its spot account."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from fractions import Fraction
from typing import Final

from kaisho.v1.transfers_pb2 import Conversion
from kaisho_domain import money
from kaisho_domain.events.risk import CONVERSIONS, ROUNDING, Entry
from kaisho_domain.events.transfers import spot_account
from kaisho_domain.refusals import Malformed, Refusal, checked_name
from kaisho_domain.stored import Stored, stored
from kaisho_risk.accounts.accounts import Account, Accounts
from kaisho_risk.accounts.ledger import Ledger, Leg, VenueBalances
from kaisho_risk.instruments.prices import Prices
from kaisho_risk.transfers.deposits import DepositsAndTransfers
from kaisho_runtime.core import Core

MAX_ASSETS: Final = 1000


@stored("risk.SpotHolds")
@dataclass(slots=True)
class SpotHolds(Stored):
    # For pending withdrawals, by account and asset.
    held: dict[tuple[str, str], int] = field(default_factory=dict)


class Wallets:
    def __init__(
        self, core: Core, accounts: Accounts, prices: Prices, ledger: Ledger, deposits: DepositsAndTransfers
    ) -> None:
        self._core, self._accounts, self._prices, self._ledger = core, accounts, prices, ledger
        self._deposits = deposits
        self._venue_balances = core.keep(VenueBalances).by_account
        self._spot_held = core.keep(SpotHolds).held

    def price(self, asset: str, currency: str) -> Fraction | None:
        """One of an asset in another, at their indices."""
        over, under = self._prices.worth(asset), self._prices.worth(currency)
        return over / under if over and under else None

    def balances(self, account: Account, spot: bool = False) -> dict[str, int]:
        """Without zeros."""
        balances = self._venue_balances.get(spot_account(account.id), {}) if spot else account.balances
        return {asset: amount for asset, amount in balances.items() if amount}

    def free(self, account: Account, asset: str, spot: bool = False) -> int:
        if not spot:
            return account.free(asset)
        return self._ledger.balance(spot_account(account.id), asset) - self._spot_held.get((account.id, asset), 0)

    def hold(self, account: Account, asset: str, amount: int, spot: bool) -> None:
        """Negative to release."""
        if spot:
            self._spot_held[account.id, asset] = self._spot_held.get((account.id, asset), 0) + amount
        else:
            account.set_aside(asset, amount)
            self._accounts.changed(account)

    def check_withdrawal(self, account: Account, asset: str, amount: int, spot: bool) -> Refusal | None:
        """Whatever stops all withdrawals from an account, such as a deficit, stops those from its spot account too."""
        if not spot:
            return self._deposits.check_withdrawal(account, asset, amount)
        return self._deposits.check_withdrawal(account, asset, 0) or self.spot_shortage(account, asset, amount)

    def spot_shortage(self, account: Account, asset: str, amount: int) -> Refusal | None:
        free, rulebook = self.free(account, asset, spot=True), self._core.rulebook
        if amount <= free:
            return None
        reason = f"{money.text(amount)} {asset} is more than the {money.text(free)} that is free in the spot account."
        return Refusal(rulebook.spot_accounts.rule if rulebook.spot_accounts else rulebook.common.funds, reason)

    def post(self, kind: str, rule: str, legs: list[Leg]) -> None:
        """Emits an Entry of the legs that are not zero, if there are any."""
        if moved := [leg for leg in legs if leg[2]]:
            self._ledger.post(Entry(kind, moved, rule))

    def convert(
        self, holder: str, asset: str, amount: int, price: Fraction, into: str, paid: int, rule: str
    ) -> Conversion:
        """The venue buys an asset. What it is worth beyond `paid`, which was rounded down, is residue (C-2)."""
        worth = money.times_up(amount, price)
        legs = [
            (holder, asset, -amount),
            (CONVERSIONS, asset, amount),
            (CONVERSIONS, into, -worth),
            (holder, into, paid),
        ]
        self.post("conversion", rule, [*legs, (ROUNDING, into, worth - paid)])
        return Conversion(asset=asset, amount=money.text(amount), proceeds_asset=into, proceeds=money.text(paid))


def checked_assets(assets: Sequence[str]) -> list[str]:
    if len(assets) > MAX_ASSETS:
        raise Malformed(f"A request names at most {MAX_ASSETS} assets, not {len(assets)}.")
    return list(dict.fromkeys(checked_name(asset, "asset") for asset in assets))
