"""Each account's margin rate under flat margin: its leverage, and the operator's floors."""

from collections.abc import Callable
from dataclasses import dataclass, field
from fractions import Fraction
from functools import lru_cache

from kaisho.v1 import margin_pb2
from kaisho_domain import money
from kaisho_domain.refusals import Malformed, Refusal
from kaisho_domain.stored import Stored, stored
from kaisho_risk.accounts.accounts import Account, RateParts
from kaisho_risk.assembly.risk import Risk
from kaisho_rulebook.margin import FlatMargin

_MAX_LEVERAGE = 1000


@stored("risk.Leverages")
@dataclass(slots=True)
class Leverages(Stored):
    """By account; the operator's figures are under "" where they are for all."""

    chosen: dict[str, Fraction] = field(default_factory=dict)
    corporate: dict[str, Fraction] = field(default_factory=dict)
    minimum_rates: dict[str, Fraction] = field(default_factory=dict)


@lru_cache(maxsize=256)
def _parts(rate: Fraction) -> RateParts:
    """Accounts with the same rate share it, and so it stays in the processor's cache."""
    return RateParts(rate.numerator, rate.denominator)


class MarginRates:
    def __init__(self, risk: Risk, rules: FlatMargin) -> None:
        self._risk, self._rules = risk, rules
        self._state = risk.core.keep(Leverages)
        for account in risk.accounts.by_id.values():
            account.rate = None
        # Each may refuse to let an account's rate rise; each is told of a change, from this rate.
        self.raising_checks: list[Callable[[Account], Refusal | None]] = []
        self.on_change: list[Callable[[Account, Fraction], None]] = []
        risk.core.command(margin_pb2.SetLeverageRequest, self._choose)
        risk.core.command(margin_pb2.SetCorporateLeverageRequest, self._set_corporate)
        risk.core.command(margin_pb2.SetMinimumMarginRateRequest, self._set_minimum)

    def of(self, account: Account) -> RateParts:
        known = account.rate
        if known is None:
            state, highest = self._state, self._highest(account)
            usual = highest if account.terms.corporate else self._rules.leverage
            minimums = [state.minimum_rates.get(name, Fraction(0)) for name in ("", account.id)]
            rate = max([1 / min(highest, state.chosen.get(account.id, usual)), *minimums])
            known = account.rate = _parts(rate)
        return known

    def rate(self, account: Account) -> Fraction:
        known = self.of(account)
        return Fraction(known.numerator, known.denominator)

    def _highest(self, account: Account) -> Fraction:
        corporate = self._state.corporate
        set_by_operator = corporate.get(account.id) or corporate.get("") if account.terms.corporate else None
        return set_by_operator or self._rules.max_leverage

    def _choose(self, request: margin_pb2.SetLeverageRequest) -> Refusal | None:
        account, leverage = self._risk.accounts.named(request.account), money.parse_rate(request.leverage, "leverage")
        highest = self._highest(account)
        lowest = min(highest, self._rules.min_leverage)
        if not lowest <= leverage <= highest:
            span = f"{money.rate_text(lowest)} to {money.rate_text(highest)}"
            return Refusal(self._rules.rule, f"The account's leverage is from {span}, not {request.leverage}.")
        for check in self.raising_checks if 1 / leverage > self.rate(account) else ():
            if refusal := check(account):
                return refusal
        self._set(self._state.chosen, account.id, leverage)
        return None

    def _set_corporate(self, request: margin_pb2.SetCorporateLeverageRequest) -> Refusal | None:
        leverage = money.parse_rate(request.leverage, "leverage")
        if not 1 <= leverage <= _MAX_LEVERAGE:
            raise Malformed(f"A leverage is from 1 to {_MAX_LEVERAGE}, not {request.leverage}.")
        if request.account and not self._risk.accounts.named(request.account).terms.corporate:
            return Refusal(self._rules.rule, "The account is an individual's, who chooses within the rulebook's range.")
        self._set(self._state.corporate, request.account, leverage)
        return None

    def _set_minimum(self, request: margin_pb2.SetMinimumMarginRateRequest) -> None:
        rate = money.parse_rate(request.rate, "rate")
        if not 0 <= rate <= 1:
            raise Malformed(f"A margin rate is a fraction from 0 to 1, not {request.rate}.")
        self._set(self._state.minimum_rates, request.account and self._risk.accounts.named(request.account).id, rate)

    def _set(self, figures: dict[str, Fraction], account_id: str, figure: Fraction) -> None:
        accounts = self._risk.accounts.by_id
        before = [
            (account, self.rate(account)) for account in ([accounts[account_id]] if account_id else accounts.values())
        ]
        figures[account_id] = figure
        for account, rate in before:
            account.rate = None
            if self.rate(account) != rate:
                for listener in self.on_change:
                    listener(account, rate)
