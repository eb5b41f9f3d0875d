"""The requests that change margin rates: an account's choice of leverage, and the operator's limits on it."""

from typing import Final

from kaisho.v1 import margin_pb2
from kaisho_domain import money
from kaisho_domain.refusals import Malformed, Refusal
from kaisho_risk.accounts.accounts import Accounts
from kaisho_risk.margin.leverage import MarginRates
from kaisho_risk.margin.margin_calls import MarginCalls
from kaisho_rulebook.margin import FlatMargin
from kaisho_runtime.core import Core

_MAX_LEVERAGE: Final = 1000


class LeverageRequests:
    def __init__(
        self,
        core: Core,
        accounts: Accounts,
        rules: FlatMargin,
        rates: MarginRates,
        margin_calls: MarginCalls | None,
    ) -> None:
        self._accounts, self._rules, self._rates, self._margin_calls = accounts, rules, rates, margin_calls
        core.command(margin_pb2.SetLeverageRequest, self._choose)
        core.command(margin_pb2.SetCorporateLeverageRequest, self._set_corporate)
        core.command(margin_pb2.SetMinimumMarginRateRequest, self._set_minimum)

    def _choose(self, request: margin_pb2.SetLeverageRequest) -> Refusal | None:
        account, leverage = self._accounts.named(request.account), money.parse_rate(request.leverage, "leverage")
        highest = self._rates.highest_leverage(account)
        lowest = min(highest, self._rules.min_leverage)
        if not lowest <= leverage <= highest:
            span = f"{money.rate_text(lowest)} to {money.rate_text(highest)}"
            return Refusal(self._rules.rule, f"The account's leverage is from {span}, not {request.leverage}.")
        raises_rate = 1 / leverage > self._rates.rate(account)
        if raises_rate and self._margin_calls is not None and (refusal := self._margin_calls.refusal(account)):
            return refusal
        self._rates.set_chosen(account.id, leverage)
        return None

    def _set_corporate(self, request: margin_pb2.SetCorporateLeverageRequest) -> Refusal | None:
        leverage = money.parse_rate(request.leverage, "leverage")
        if not 1 <= leverage <= _MAX_LEVERAGE:
            raise Malformed(f"A leverage is from 1 to {_MAX_LEVERAGE}, not {request.leverage}.")
        if request.account and not self._accounts.named(request.account).terms.corporate:
            return Refusal(self._rules.rule, "The account is an individual's, who chooses within the rulebook's range.")
        self._rates.set_corporate(request.account, leverage)
        return None

    def _set_minimum(self, request: margin_pb2.SetMinimumMarginRateRequest) -> None:
        rate = money.parse_rate(request.rate, "rate")
        if not 0 <= rate <= 1:
            raise Malformed(f"A margin rate is a fraction from 0 to 1, not {request.rate}.")
        self._rates.set_minimum(request.account and self._accounts.named(request.account).id, rate)
