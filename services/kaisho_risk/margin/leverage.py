"""Each account's margin rate under flat margin: its leverage, and the operator's floors."""

from collections.abc import Callable
from dataclasses import dataclass, field
from fractions import Fraction
from functools import lru_cache
from typing import Final

from kaisho_domain.stored import Stored, stored
from kaisho_risk.accounts.accounts import Account, Accounts, RateParts
from kaisho_rulebook.margin import FlatMargin
from kaisho_runtime.core import Core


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
    def __init__(self, core: Core, accounts: Accounts, rules: FlatMargin) -> None:
        self._accounts, self._rules = accounts, rules
        self._state = core.keep(Leverages)
        for account in accounts.by_id.values():
            account.rate = None
        # An account's rate has changed from this one.
        self.on_changed: Final[list[Callable[[Account, Fraction], None]]] = []

    def of(self, account: Account) -> RateParts:
        known = account.rate
        if known is None:
            state, highest = self._state, self.highest_leverage(account)
            usual = highest if account.terms.corporate else self._rules.leverage
            minimums = [state.minimum_rates.get(name, Fraction(0)) for name in ("", account.id)]
            rate = max([1 / min(highest, state.chosen.get(account.id, usual)), *minimums])
            known = account.rate = _parts(rate)
        return known

    def rate(self, account: Account) -> Fraction:
        known = self.of(account)
        return Fraction(known.numerator, known.denominator)

    def highest_leverage(self, account: Account) -> Fraction:
        corporate = self._state.corporate
        set_by_operator = corporate.get(account.id) or corporate.get("") if account.terms.corporate else None
        return set_by_operator or self._rules.max_leverage

    def set_chosen(self, account_id: str, leverage: Fraction) -> None:
        self._set(self._state.chosen, account_id, leverage)

    def set_corporate(self, account_id: str, leverage: Fraction) -> None:
        self._set(self._state.corporate, account_id, leverage)

    def set_minimum(self, account_id: str, rate: Fraction) -> None:
        self._set(self._state.minimum_rates, account_id, rate)

    def _set(self, figures: dict[str, Fraction], account_id: str, figure: Fraction) -> None:
        accounts = self._accounts.by_id
        before = [
            (account, self.rate(account)) for account in ([accounts[account_id]] if account_id else accounts.values())
        ]
        figures[account_id] = figure
        for account, rate in before:
            account.rate = None
            if self.rate(account) != rate:
                for listener in self.on_changed:
                    listener(account, rate)
