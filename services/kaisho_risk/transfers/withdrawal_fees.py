"""What a withdrawal costs, and what it pays."""

from dataclasses import dataclass, field

from kaisho.v1.transfers_pb2 import SetNetworkFeeRequest
from kaisho_domain import money, times
from kaisho_domain.events.risk import Notice
from kaisho_domain.events.transfers import Withdrawal
from kaisho_domain.refusals import Malformed, Refusal, shown
from kaisho_domain.stored import Stored, stored
from kaisho_risk.transfers.fiat_conversion import FiatConversion
from kaisho_risk.transfers.imbalance import Imbalance
from kaisho_rulebook.transfers import Withdrawals
from kaisho_runtime.core import Core


@stored("risk.NetworkFees")
@dataclass(slots=True)
class NetworkFees(Stored):
    # The operator's, by asset.
    fees: dict[str, int] = field(default_factory=dict)
    # By account and asset: the end of a trading day, and how many free withdrawals were used in it.
    used: dict[tuple[str, str], tuple[int, int]] = field(default_factory=dict)


class WithdrawalFees:
    def __init__(self, core: Core, conversion: FiatConversion | None, imbalance: Imbalance | None) -> None:
        self._core, self._conversion, self._imbalance = core, conversion, imbalance
        self.rules = core.rulebook.withdrawals or Withdrawals(rule=core.rulebook.common.funds)
        self._network = core.keep(NetworkFees)
        core.command(SetNetworkFeeRequest, self._set_fee)

    def quote(self, account: str, asset: str, amount: int, by_operator: bool = False) -> Withdrawal | Refusal:
        """Changes nothing. While there is no rate, the operator can take out unconverted what it can put in so."""
        quoted = Withdrawal(account, asset, amount, self.rules.rule, paid_asset=asset)
        self._add_network_fee(quoted)
        quoted.charge = self._imbalance.charge(account, asset, amount) if self._imbalance else 0
        quoted.paid_amount = amount - quoted.fee - quoted.charge
        if quoted.paid_amount < 0:
            fee = money.text(quoted.fee + quoted.charge)
            return Refusal(self.rules.rule, f"{money.text(amount)} {asset} is less than its fee of {fee}.")
        if self._conversion is None or asset not in self._conversion.rules.converts:
            return quoted
        gate, quoted.rate = self._conversion.rules, self._conversion.rate(asset)
        if quoted.rate is None:
            reason = f"{asset} leaves only as {gate.currency}, and the venue has no rate yet."
            return quoted if by_operator else Refusal(gate.rule, reason)
        quoted.paid_asset = gate.currency
        # A rulebook may give a step of 0, which keeps every decimal.
        quoted.paid_amount = money.step_down(money.times_down(quoted.paid_amount, quoted.rate), gate.step or 1)
        if not quoted.paid_amount:
            least = f"{money.text(gate.step)} {gate.currency}"
            return Refusal(gate.rule, f"{money.text(amount)} {asset} would pay less than {least}.")
        return quoted

    def accepted(self, withdrawal: Withdrawal) -> None:
        if withdrawal.free_day_ns:
            key = (withdrawal.account, withdrawal.asset)
            self._network.used[key] = (withdrawal.free_day_ns, self._used(key, withdrawal.free_day_ns) + 1)

    def returned(self, withdrawal: Withdrawal) -> None:
        key = (withdrawal.account, withdrawal.asset)
        if used := self._used(key, withdrawal.free_day_ns):
            self._network.used[key] = (withdrawal.free_day_ns, used - 1)

    def paid(self, withdrawal: Withdrawal) -> None:
        if self._imbalance:
            self._imbalance.transferred(withdrawal.account, withdrawal.asset, withdrawal.amount)

    def due_date(self, asset: str) -> str:
        """For a withdrawal approved now."""
        rules, rulebook = self.rules, self._core.rulebook
        days = rules.fiat_days if self._conversion and self._conversion.rules.is_fiat(asset) else rules.other_days
        if days is None:
            return ""
        today = times.local(self._core.now_ns, rulebook.zone).date()
        return str(rulebook.days_after(rules.calendar, today, days))

    def _add_network_fee(self, quoted: Withdrawal) -> None:
        terms = self.rules.fees.get(quoted.asset)
        if terms is None or 0 < terms.free_from <= quoted.amount:
            return
        day_ns = times.next_daily(self._core.now_ns, self._core.rulebook.day_start, self._core.rulebook.zone)
        if self._used((quoted.account, quoted.asset), day_ns) < terms.free_per_day:
            quoted.free_day_ns = day_ns
        else:
            quoted.fee = self._network.fees.get(quoted.asset, terms.fee)

    def _used(self, key: tuple[str, str], day_ns: int) -> int:
        counted_ns, used = self._network.used.get(key, (0, 0))
        return used if counted_ns == day_ns else 0

    def _set_fee(self, request: SetNetworkFeeRequest) -> Refusal | None:
        """Emits a Notice to every member."""
        fee, rule = money.parse(request.fee, "fee"), self.rules.rule
        if fee < 0:
            raise Malformed(f"The fee {request.fee} is negative.")
        if request.asset not in self.rules.fees:
            charged = ", ".join(self.rules.fees) or "no asset"
            return Refusal(rule, f"The rulebook has a network fee for {charged}, not {shown(request.asset)}.")
        self._network.fees[request.asset] = fee
        reason = f"The network fee for {request.asset} is now {money.text(fee)}."
        self._core.emit(Notice("", "network_fee", rule, reason, figures={"fee": money.text(fee)}))
        return None
