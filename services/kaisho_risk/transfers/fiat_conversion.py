"""The fiat gate: the one currency that fiat leaves in, and the rate at which the others become it."""

from dataclasses import dataclass, field
from fractions import Fraction

from kaisho.v1.transfers_pb2 import SetConversionRateRequest
from kaisho_domain import money
from kaisho_domain.events.risk import Notice
from kaisho_domain.refusals import Malformed, Refusal, shown
from kaisho_domain.stored import Stored, stored
from kaisho_risk.transfers.wallets import Wallets
from kaisho_rulebook.transfers import FiatGate
from kaisho_runtime.core import Core


@stored("risk.ConversionRates")
@dataclass(slots=True)
class ConversionRates(Stored):
    # The operator's, by the asset converted and the one it becomes.
    rates: dict[tuple[str, str], Fraction] = field(default_factory=dict)


class FiatConversion:
    def __init__(self, core: Core, wallets: Wallets, rules: FiatGate) -> None:
        self._core, self._wallets = core, wallets
        self.rules = rules
        self._rates = core.keep(ConversionRates).rates
        core.command(SetConversionRateRequest, self._set)

    def rate(self, asset: str) -> Fraction | None:
        """To 8 decimals, so that a member can check the proceeds from the rate that it is shown."""
        if (asset, self.rules.currency) in self._rates:
            return self._rates[asset, self.rules.currency]
        index = self._wallets.price(asset, self.rules.currency)
        units = money.times_down(money.ONE, index * (1 - self.rules.spread)) if index else 0
        return Fraction(units, money.ONE) if units else None

    def _set(self, request: SetConversionRateRequest) -> Refusal | None:
        """Emits a Notice to every member."""
        rules, units = self.rules, money.parse(request.rate, "rate")
        if units < 0:
            raise Malformed(f"The rate {request.rate} is negative.")
        if request.asset not in rules.converts:
            converted = ", ".join(rules.converts) or "nothing"
            return Refusal(
                rules.rule, f"The venue converts {converted} to {rules.currency}, not {shown(request.asset)}."
            )
        if units:
            self._rates[request.asset, rules.currency] = Fraction(units, money.ONE)
        else:
            self._rates.pop((request.asset, rules.currency), None)
        rate = money.optional_text(units)
        reason = f"{request.asset} is now withdrawn as {rules.currency} at {rate or 'the index'}."
        self._core.emit(Notice("", "conversion_rate", rules.rule, reason, figures={"rate": rate} if rate else {}))
        return None
