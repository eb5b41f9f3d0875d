"""The charge on an account that uses the venue to move money rather than to trade."""

from dataclasses import dataclass, field
from fractions import Fraction

from kaisho.v1.accounts_pb2 import DepositRequest
from kaisho.v1.transfers_pb2 import SetImbalanceChargeRequest, SetImbalanceChargeResponse
from kaisho_domain import money, times
from kaisho_domain.events.risk import Notice
from kaisho_domain.instruments import Instrument, money_down
from kaisho_domain.orders import Fill
from kaisho_domain.refusals import Refusal
from kaisho_domain.stored import Stored, stored
from kaisho_risk.accounts.accounts import Account, Accounts
from kaisho_risk.accounts.order import Order
from kaisho_risk.transfers.wallets import Wallets
from kaisho_rulebook.transfers import FiatGate, ImbalanceCharge
from kaisho_runtime.core import Core


@stored("risk.Usage")
@dataclass(slots=True)
class Usage(Stored):
    # Since the account was opened, by asset. They are valued only when compared, when there are indices to do it.
    transferred: dict[str, int] = field(default_factory=dict)
    traded: dict[str, int] = field(default_factory=dict)
    # The rate until `start_ns`, and the one from then.
    earlier_rate: Fraction = Fraction(0)
    rate: Fraction = Fraction(0)
    start_ns: int = 0

    def rate_at(self, time_ns: int) -> Fraction:
        return self.rate if time_ns >= self.start_ns else self.earlier_rate


@stored("risk.Usages")
@dataclass(slots=True)
class Usages(Stored):
    by_account: dict[str, Usage] = field(default_factory=dict)


class Imbalance:
    def __init__(
        self, core: Core, accounts: Accounts, wallets: Wallets, rules: ImbalanceCharge, gate: FiatGate
    ) -> None:
        self._core, self._accounts, self._wallets, self._rules = core, accounts, wallets, rules
        self._gate = gate
        self._usages = core.keep(Usages).by_account
        core.command(SetImbalanceChargeRequest, self._set)

    def charge(self, account: str, asset: str, amount: int) -> int:
        """Nothing once the account has traded as much as it has moved."""
        usage = self._usages.get(account)
        if usage is None or self._gate.is_fiat(asset) or self._value(usage.transferred) <= self._value(usage.traded):
            return 0
        return money.times_up(amount, min(usage.rate_at(self._core.now_ns), self._rules.max_rate))

    def transferred(self, account: str, asset: str, amount: int) -> None:
        if self._gate.is_fiat(asset):
            totals = self._usage(account).transferred
            totals[asset] = totals.get(asset, 0) + amount

    def deposited(self, account: Account, asset: str, amount: int) -> None:
        # Money from another of the member's accounts has not crossed the gate.
        if self._core.caller.type == DepositRequest.DESCRIPTOR.full_name:
            self.transferred(account.id, asset, amount)

    def filled(self, account: Account, instrument: Instrument, order: Order | None, side: int, fill: Fill) -> None:
        totals, asset = self._usage(account.id).traded, instrument.settlement_asset
        value = money_down(instrument.notional(fill.quantity, fill.price))
        totals[asset] = totals.get(asset, 0) + (-value if fill.cancelled else value)

    def _usage(self, account: str) -> Usage:
        return self._usages.get(account) or self._usages.setdefault(account, Usage())

    def _value(self, totals: dict[str, int]) -> int:
        currency = self._core.rulebook.currency
        prices = ((amount, self._wallets.price(asset, currency)) for asset, amount in totals.items())
        return sum(money.times_down(amount, price) for amount, price in prices if price)

    def _set(self, request: SetImbalanceChargeRequest) -> SetImbalanceChargeResponse | Refusal:
        """Emits a Notice. A higher rate waits for the notice to run, and a lower one starts at once."""
        rules, now_ns, currency = self._rules, self._core.now_ns, self._core.rulebook.currency
        account, rate = self._accounts.named(request.account).id, money.parse_rate(request.rate)
        if not 0 <= rate <= rules.max_rate:
            return Refusal(
                rules.rule, f"The rate must be from 0 to {money.rate_text(rules.max_rate)}, not {request.rate}."
            )
        usage = self._usage(account)
        transferred, traded = self._value(usage.transferred), self._value(usage.traded)
        figures = {"rate": money.rate_text(rate), "transferred": money.text(transferred), "traded": money.text(traded)}
        compared = f"{account} has moved {figures['transferred']} {currency} of fiat and traded {figures['traded']}"
        current = usage.rate_at(now_ns)
        if rate > current and transferred <= traded:
            return Refusal(rules.rule, f"{compared}, so it cannot be charged.")
        usage.earlier_rate, usage.rate = current, rate
        usage.start_ns = now_ns + rules.notice if rate > current else now_ns
        start = times.instant_text(usage.start_ns, self._core.rulebook.zone)
        reason = f"{compared}; from {start} the charge on its crypto withdrawals is {money.percent_text(rate)}."
        self._core.emit(Notice(account, "imbalance_charge", rules.rule, reason, figures=figures))
        return SetImbalanceChargeResponse(start_time_ns=usage.start_ns)
