"""Applying funding's rates to positions: at once, carried until they close, or accruing all the time."""

from dataclasses import dataclass, field
from fractions import Fraction

from kaisho_domain import money
from kaisho_domain.events.funding import FundingDue, FundingFixed
from kaisho_domain.events.risk import funding_account
from kaisho_domain.instruments import Instrument, money_down, money_up
from kaisho_domain.stored import Stored, stored
from kaisho_risk.accounts.accounts import Account, Accounts
from kaisho_risk.accounts.exposure import Exposure
from kaisho_risk.accounts.ledger import Ledger
from kaisho_risk.instruments.listings import Listings
from kaisho_runtime.core import Core


@stored("risk.Accrual")
@dataclass(slots=True)
class Accrual(Stored):
    fixed: FundingFixed
    start_ns: int


@stored("risk.Accruals")
@dataclass(slots=True)
class Accruals(Stored):
    by_symbol: dict[str, Accrual] = field(default_factory=dict)


def _owed(instrument: Instrument, quantity: int, price: int, rate: Fraction) -> int:
    """What a position receives, in fine parts."""
    notional = instrument.notional(quantity, price)
    return money.times_down(-notional if quantity > 0 else notional, rate)


class Funding:
    def __init__(self, core: Core, accounts: Accounts, listings: Listings, ledger: Ledger) -> None:
        self._core, self._accounts, self._listings, self._ledger = core, accounts, listings, ledger
        self._accruals = core.keep(Accruals).by_symbol
        core.on(FundingDue, self._due)
        core.on(FundingFixed, self._fixed)

    def _due(self, due: FundingDue) -> None:
        instrument = self._listings.all[due.symbol]
        for account in self._accounts.holders(due.symbol):
            held = account.exposures[due.symbol].held
            amount = money_down(_owed(instrument, held.quantity, due.price, due.rate))
            if due.in_cash:
                self._pay(account, instrument, amount, due.rule)
            else:
                held.funding += amount
                self._accounts.changed(account)
        if due.in_cash:
            self._ledger.sweep(funding_account(due.symbol), instrument.settlement_asset, due.symbol)

    def _pay(self, account: Account, instrument: Instrument, amount: int, rule: str) -> None:
        symbol = instrument.symbol
        self._ledger.move(
            "funding", funding_account(symbol), account.id, instrument.settlement_asset, amount, rule, symbol
        )

    def _fixed(self, fixed: FundingFixed) -> None:
        if not fixed.accrues:
            return
        instrument = self._listings.all[fixed.symbol]
        if fixed.symbol in self._accruals:
            for account in self._accounts.holders(fixed.symbol):
                self.book(account, instrument)
            self._ledger.sweep(funding_account(fixed.symbol), instrument.settlement_asset, fixed.symbol)
            del self._accruals[fixed.symbol]
        if fixed.rate and fixed.due_ns > self._core.event_ns:
            self._accruals[fixed.symbol] = Accrual(fixed, self._core.event_ns)
            for account in self._accounts.holders(fixed.symbol):
                account.exposures[fixed.symbol].funded_ns = self._core.event_ns
                self._accounts.changed(account)

    def book(self, account: Account, instrument: Instrument) -> None:
        """Both sides of a trade are booked up to the same instant, so what accrues always sums to zero."""
        accrual, exposure = self._accruals.get(instrument.symbol), account.exposures[instrument.symbol]
        if accrual is not None:
            self._pay(account, instrument, money_down(self.accrued(instrument, exposure)), accrual.fixed.rule)
        exposure.funded_ns = self._core.now_ns

    def accrued(self, instrument: Instrument, exposure: Exposure) -> int:
        """In fine parts; positive is to receive."""
        accrual = self._accruals.get(instrument.symbol)
        if accrual is None or not exposure.held.quantity:
            return 0
        elapsed_ns = min(self._core.now_ns, accrual.fixed.due_ns) - exposure.funded_ns
        return (
            self._whole(instrument, exposure, accrual) * max(0, elapsed_ns) // (accrual.fixed.due_ns - accrual.start_ns)
        )

    def _whole(self, instrument: Instrument, exposure: Exposure, accrual: Accrual) -> int:
        return _owed(instrument, exposure.held.quantity, accrual.fixed.price, accrual.fixed.rate)

    def time_to_drift(self, account: Account, amount: int) -> int:
        """How soon accruals could move the account's equity by this much; 0 if they are booked before then."""
        if not self._accruals:
            return 0
        accruing = [(self._accruals[symbol], symbol) for symbol in account.exposures if symbol in self._accruals]
        instruments = self._listings.all
        drift = sum(
            money_up(abs(self._whole(instruments[symbol], account.exposures[symbol], each)))
            for each, symbol in accruing
        )
        if drift <= amount:
            return 0
        wait_ns = min(each.fixed.due_ns - each.start_ns for each, _ in accruing) * amount // drift
        return max(1, wait_ns) if self._core.now_ns + wait_ns < max(each.fixed.due_ns for each, _ in accruing) else 0

    def delisted(self, instrument: Instrument) -> None:
        self._accruals.pop(instrument.symbol, None)
