"""Funding rates: fixed at each period's end from its premiums, and estimated in between."""

from dataclasses import dataclass, field
from fractions import Fraction

from kaisho_domain.events.funding import FundingDue, FundingEstimated, FundingFixed
from kaisho_domain.stored import Stored, stored
from kaisho_funding.contracts import Contract, ContractRegistry
from kaisho_funding.means import WindowMean, shortened
from kaisho_funding.schedule import next_period_end
from kaisho_rulebook.prices import Funding
from kaisho_runtime.core import Core


@stored("funding.Funded")
@dataclass(slots=True)
class FundingState(Stored):
    premiums: WindowMean
    rate: Fraction | None = None
    # What was fixed at the last period's end, to be exchanged at this one's.
    owed: FundingDue | None = None
    estimate: Fraction | None = None
    estimated_ns: int = 0


@stored("funding.Rates")
@dataclass(slots=True)
class Rates(Stored):
    by_symbol: dict[str, FundingState] = field(default_factory=dict)


def premium_of(contract: Contract, rules: Funding) -> Fraction | None:
    """None for time that is left out."""
    index, quote = contract.index, contract.quote
    if not index or (rules.continuous_only and contract.state != "continuous"):
        return None
    price: Fraction | int | None = None
    if rules.premium == "mark":
        price = contract.mark
    elif rules.premium == "impact_mid":
        price = contract.impact_mid
    elif quote.impact_bid is not None and quote.impact_bid > index:
        price = quote.impact_bid
    elif quote.impact_ask is not None and quote.impact_ask < index:
        price = quote.impact_ask
    return Fraction(price - index, index) if price else Fraction(0)


def rate_of(mean_premium: Fraction | None, rules: Funding) -> Fraction:
    """A period in which nothing counted has no funding."""
    if mean_premium is None:
        return Fraction(0)
    premium = mean_premium / rules.divisor
    rate = premium + _within(rules.interest - premium, rules.damper)
    return shortened(rate if rules.cap is None else _within(rate, rules.cap))


def _within(number: Fraction, limit: Fraction) -> Fraction:
    return max(-limit, min(number, limit))


class FundingRates:
    """A contract's first period starts when it first has an index, so one without costs nothing."""

    def __init__(self, core: Core, registry: ContractRegistry) -> None:
        self._core = core
        self._registry = registry
        self._rules = core.rulebook.funding
        self.funded = core.keep(Rates).by_symbol
        self._fixing = core.timer("funding", self._period_ended)
        self._estimating = core.timer("funding estimate", self._publish_estimate)
        registry.change_listeners.append(self._update)
        registry.removal_listeners.append(self._forget)

    def estimate(self, symbol: str) -> Fraction | None:
        """The next rate, if the premium stays as it is."""
        funded = self.funded.get(symbol)
        return rate_of(funded.premiums.at_end(), self._rules) if funded and self._rules else None

    def _rules_for(self, contract: Contract) -> Funding | None:
        return self._rules if self._rules and contract.instrument.product in self._rules.products else None

    def _update(self, contract: Contract) -> None:
        rules = self._rules_for(contract)
        if rules is None or not contract.index:
            return
        symbol, now_ns = contract.symbol, self._core.event_ns
        funded = self.funded.get(symbol)
        if funded is None:
            funded = self.funded[symbol] = FundingState(self._begin(symbol, now_ns, rules))
        premium = premium_of(contract, rules)
        if premium == funded.premiums.value:
            return
        funded.premiums.change(now_ns, premium)
        due_ns = funded.estimated_ns + rules.estimate_every
        if due_ns <= now_ns:
            self._publish_estimate(symbol)
        else:
            self._estimating.set(due_ns, symbol)

    def _begin(self, symbol: str, now_ns: int, rules: Funding, start_ns: int = 0) -> WindowMean:
        end_ns = next_period_end(now_ns, rules.every, rules.at, self._core.rulebook.zone)
        self._fixing.set(end_ns, symbol)
        return WindowMean(
            start_ns=start_ns or end_ns - rules.every,
            end_ns=end_ns,
            sample_ns=rules.sample or 1,
            trim=rules.trim,
            missing_as_zero=rules.missing_as_zero,
        )

    def _period_ended(self, symbol: str) -> None:
        """Emits FundingFixed and FundingEstimated, and FundingDue for what is exchanged now."""
        contract, funded = self._registry.contracts[symbol], self.funded[symbol]
        if funded.owed:
            self._core.emit(funded.owed)
            funded.owed = None
        rules = self._rules_for(contract)
        if rules is None or not contract.index:
            self._forget(symbol)
            return
        rate = funded.rate = rate_of(funded.premiums.at_end(), rules)
        now_ns = funded.premiums.end_ns
        funded.premiums = self._begin(symbol, now_ns, rules, start_ns=now_ns)
        funded.premiums.change(now_ns, premium_of(contract, rules))
        due_ns = now_ns if rules.paid == "at_once" else funded.premiums.end_ns
        self._core.emit(FundingFixed(symbol, rules.rule, rate, contract.index, due_ns, rules.paid == "accrued"))
        if rate and rules.paid != "accrued":
            exchange = FundingDue(symbol, rules.rule, rate, contract.index, rules.in_cash)
            if rules.paid == "at_once":
                self._core.emit(exchange)
            else:
                funded.owed = exchange
        funded.estimate = None
        self._publish_estimate(symbol)

    def _publish_estimate(self, symbol: str) -> None:
        funded, estimate = self.funded[symbol], self.estimate(symbol)
        self._estimating.clear(symbol)
        funded.estimated_ns = self._core.event_ns
        if estimate is not None and estimate != funded.estimate:
            funded.estimate = estimate
            self._core.emit(FundingEstimated(symbol, estimate, funded.premiums.end_ns))

    def _forget(self, symbol: str) -> None:
        self.funded.pop(symbol, None)
        self._fixing.clear(symbol)
        self._estimating.clear(symbol)
