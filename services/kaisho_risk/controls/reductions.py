"""A demand that an account bring a position down, and what follows if it does not."""

from kaisho.v1 import controls_pb2
from kaisho_domain import money
from kaisho_domain.refusals import Malformed, Refusal
from kaisho_risk.accounts.accounts import Accounts
from kaisho_risk.controls.active_controls import ENFORCEMENTS, ActiveControl, ActiveControls
from kaisho_risk.controls.enforcement import Enforcer
from kaisho_risk.instruments.listings import Listings
from kaisho_risk.pretrade.size_limits import PositionLimits
from kaisho_rulebook.controls import Reductions


class ReductionDemands:
    def __init__(
        self,
        accounts: Accounts,
        listings: Listings,
        controls: ActiveControls,
        enforcer: Enforcer,
        position_limits: PositionLimits | None,
        rules: Reductions,
    ) -> None:
        self._accounts, self._listings, self._controls, self._enforcer = accounts, listings, controls, enforcer
        self._position_limits, self._rules = position_limits, rules
        controls.command(controls_pb2.DemandReductionRequest, self._demand)
        controls.on_due["reduction"] = self._due

    def _demand(self, request: controls_pb2.DemandReductionRequest) -> ActiveControl | Refusal:
        rule = self._rules.rule
        account, instrument = self._accounts.named(request.account), self._listings.named(request.symbol)
        due_ns, symbol = self._controls.future(request.due_time_ns, "deadline"), instrument.symbol
        limit = self._position_limits.limit(account, instrument) if self._position_limits else None
        target = money.parse(request.quantity, "quantity") if request.quantity else limit
        if target is None or target < 0:
            raise Malformed("Give a quantity that is not negative, or first set the account a position limit.")
        target, size = money.step_down(target, instrument.lot), abs(account.position(symbol))
        if size <= target:
            return Refusal(rule, f"The position of {money.text(size)} is already within {money.text(target)}.")
        what = (
            f"The position of {money.text(size)} in {symbol} must come down to {money.text(target)} "
            f"by {self._controls.when(due_ns)}."
        )
        control = ActiveControl(
            kind="reduction",
            rule=rule,
            description=what,
            account=account.id,
            symbol=symbol,
            due_ns=due_ns,
            quantity=target,
        )
        control.enforcement = ENFORCEMENTS.name(request.enforcement) or self._rules.on_failure
        return self._enforcer.impose(control, request.reason)

    def _due(self, demand: ActiveControl) -> None:
        account = self._accounts.by_id[demand.account]
        size, target = abs(account.position(demand.symbol)), money.text(demand.quantity)
        if size <= demand.quantity:
            self._controls.remove(demand, f"The demand to come down to {target} in {demand.symbol} has been met.")
            return
        reason = f"The position in {demand.symbol} was {money.text(size)} at the deadline for coming down to {target}."
        self._controls.remove(demand, reason)
        if demand.enforcement == "close_account":
            self._enforcer.close_account(account, demand.rule, reason)
        elif demand.enforcement == "reduce":
            self._enforcer.close_positions(account, demand.rule, reason, demand.symbol, demand.quantity)
        else:
            closing_only = ActiveControl("closing_only", demand.rule, "Only closing orders are taken.", account.id)
            self._enforcer.impose(closing_only, reason)
