"""Accounts and what they hold."""

from collections import deque
from collections.abc import Callable
from dataclasses import dataclass, field
from typing import Final

from kaisho_domain.events.risk import AccountOpened
from kaisho_domain.instruments import Instrument
from kaisho_domain.refusals import Unknown, shown
from kaisho_domain.stored import Stored, stored
from kaisho_risk.accounts.exposure import Exposure, Holding
from kaisho_risk.accounts.open_orders import OpenOrders
from kaisho_risk.accounts.order import Order
from kaisho_runtime.core import Core

ACCOUNT_IN_QUARANTINE: Final = "The account is in quarantine after a fault of the venue's own."


@dataclass(slots=True)
class RateParts:
    """A Fraction's two parts, which every order reads, and which are slow to get from the Fraction itself."""

    numerator: int
    denominator: int


@stored("risk.Account")
@dataclass(slots=True, eq=False)
class Account(Stored):
    id: str
    # Its place in the order of opening, by which anything done to many accounts is ordered.
    number: int
    terms: AccountOpened
    balances: dict[str, int] = field(default_factory=dict)
    # Set aside for spot orders and withdrawals, by asset.
    held: dict[str, int] = field(default_factory=dict)
    # The part of that which is on its way out, for a spot buy or a withdrawal, and so is no collateral.
    committed: dict[str, int] = field(default_factory=dict)
    exposures: dict[str, Exposure] = field(default_factory=dict)
    # In the margin currency: what derivative orders hold, and what instructions on their way may turn out to need.
    order_margin: int = 0
    reserved: int = 0
    # How much those two can safely come to, wherever prices are within the account's bands; 0 when it is not known.
    assured: int = 0
    # Open and waiting orders by client order id, oldest first.
    orders: dict[str, Order] = field(default_factory=dict)
    finished: dict[str, Order] = field(default_factory=dict)
    finishing_order: deque[str] = field(default_factory=deque)
    waiting_orders: int = 0
    # Its instructions that matching has yet to answer.
    in_flight: int = 0
    # Kept at hand, since reaching them anew for each order means waiting on memory: its rate under flat margin, the
    # exposure last used, and the last instrument that its terms were found to allow.
    rate: RateParts | None = field(default=None, init=False)
    last_symbol: str = field(default="", init=False)
    last_exposure: Exposure | None = field(default=None, init=False)
    allowed: Instrument | None = field(default=None, init=False)
    # By symbol, on a venue with margin.
    open_orders: dict[str, OpenOrders] = field(default_factory=dict, init=False)

    @property
    def member(self) -> str:
        return self.terms.member

    def free(self, asset: str) -> int:
        return self.balances.get(asset, 0) - self.held.get(asset, 0)

    def set_aside(self, asset: str, amount: int, committed: bool = True) -> None:
        """Negative to release."""
        self.held[asset] = self.held.get(asset, 0) + amount
        self.assured = 0
        if committed:
            self.committed[asset] = self.committed.get(asset, 0) + amount

    def exposure_if_any(self, symbol: str) -> Exposure | None:
        if symbol != self.last_symbol:
            self.last_symbol, self.last_exposure = symbol, self.exposures.get(symbol)
        return self.last_exposure

    def exposure(self, symbol: str) -> Exposure:
        exposure = self.exposure_if_any(symbol)
        if exposure is None:
            exposure = self.last_exposure = self.exposures[symbol] = Exposure(Holding())
        return exposure

    def drop_if_empty(self, symbol: str) -> None:
        exposure = self.exposure_if_any(symbol)
        if exposure is not None and not (exposure.held.quantity or exposure.buying or exposure.selling):
            del self.exposures[symbol]
            self.last_exposure = None

    def position(self, symbol: str) -> int:
        exposure = self.exposure_if_any(symbol)
        return exposure.held.quantity if exposure is not None else 0

    def positions(self) -> dict[str, Holding]:
        return {symbol: exposure.held for symbol, exposure in self.exposures.items() if exposure.held.quantity}

    def order(self, client_order_id: str) -> Order | None:
        return self.orders.get(client_order_id) or self.finished.get(client_order_id)

    def named_order(self, client_order_id: str) -> Order:
        order = self.order(client_order_id)
        if order is None:
            raise Unknown(f"The account has no live or recent order {shown(client_order_id)}; try its history.")
        return order


@stored("risk.Register")
@dataclass(slots=True)
class AccountRecords(Stored):
    by_id: dict[str, Account] = field(default_factory=dict)


class Accounts:
    def __init__(self, core: Core) -> None:
        self._emit = core.emit
        self.by_id = core.keep(AccountRecords).by_id
        self.by_member: dict[str, list[Account]] = {}
        self._holders: dict[str, dict[int, Account]] = {}
        self.on_opened: Final[list[Callable[[Account], None]]] = []
        self.on_changed: Final[list[Callable[[Account], None]]] = []
        for account in self.by_id.values():
            self.by_member.setdefault(account.member, []).append(account)
            for symbol in account.positions():
                self.position_changed(account, symbol)

    def named(self, account_id: str) -> Account:
        account = self.by_id.get(account_id)
        if account is None:
            raise Unknown(f"There is no account {shown(account_id)}.")
        return account

    def of_member(self, member: str) -> list[Account]:
        if member not in self.by_member:
            raise Unknown(f"There is no member {shown(member)}.")
        return self.by_member[member]

    def open(self, terms: AccountOpened) -> Account:
        """Emits AccountOpened."""
        account = self.by_id[terms.account] = Account(terms.account, len(self.by_id), terms)
        self.by_member.setdefault(terms.member, []).append(account)
        self._emit(terms)
        for listener in self.on_opened:
            listener(account)
        return account

    def changed(self, account: Account) -> None:
        """Something that bears on the account's margin has changed."""
        for listener in self.on_changed:
            listener(account)

    def position_changed(self, account: Account, symbol: str) -> None:
        holders = self._holders.setdefault(symbol, {})
        if account.position(symbol):
            holders[account.number] = account
        else:
            holders.pop(account.number, None)

    def has_holders(self, symbol: str) -> bool:
        return bool(self._holders.get(symbol))

    def holders(self, symbol: str = "") -> list[Account]:
        """The accounts with a position in an instrument, or in any."""
        groups = [self._holders.get(symbol, {})] if symbol else list(self._holders.values())
        found = {number: account for group in groups for number, account in group.items()}
        return [found[number] for number in sorted(found)]
