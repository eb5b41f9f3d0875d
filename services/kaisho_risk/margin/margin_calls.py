"""The daily margin call, and what meets it. A better price does not."""

from collections.abc import Callable
from dataclasses import dataclass, field
from datetime import timedelta
from fractions import Fraction

from kaisho_domain import money, times
from kaisho_domain.instruments import Instrument
from kaisho_domain.refusals import Refusal
from kaisho_domain.stored import Stored, stored
from kaisho_risk.accounts import Account
from kaisho_risk.margin.daily import every_day
from kaisho_risk.margin.models import Flat, Model
from kaisho_risk.margin.standing import Standing, Valuer
from kaisho_risk.risk import Risk
from kaisho_rulebook.margin import MarginCall


@stored("risk.Demand")
@dataclass(slots=True)
class Demand(Stored):
    amount: int
    due_ns: int
    # By symbol: what is left of the position as it was when called, and the margin that this needed then.
    parts: dict[str, tuple[int, int]]


@stored("risk.Demands")
@dataclass(slots=True)
class Demands(Stored):
    by_account: dict[str, Demand] = field(default_factory=dict)
    # Those who have been told that they are below required margin, until they no longer are.
    alerted: dict[str, bool] = field(default_factory=dict)


class MarginCalls:
    def __init__(self, risk: Risk, rules: MarginCall, model: Model, valuer: Valuer) -> None:
        self._risk, self.rules, self._model, self._valuer = risk, rules, model, valuer
        demands = risk.core.keep(Demands)
        self.standing, self._alerted = demands.by_account, demands.alerted
        self.on_overdue: list[Callable[[Account, str], None]] = []
        every_day(risk.core, "margin_call", rules.at, self._assess_all)
        self._due = risk.core.timer("margin_call_due", self._overdue)
        risk.hooks.deposited.append(self._deposited)
        risk.hooks.repositioned.append(self._repositioned)
        if isinstance(model, Flat):
            model.rates.raising_checks.append(self.refusal)
            model.rates.on_change.append(self._rate_changed)

    def refusal(self, account: Account) -> Refusal | None:
        demand = self.standing.get(account.id)
        return Refusal(self.rules.rule, f"{self._describe(account, demand)} must be met first.") if demand else None

    def _describe(self, account: Account, demand: Demand) -> str:
        due = times.instant_text(demand.due_ns, self._risk.rulebook.zone)
        return f"A margin call of {money.text(demand.amount)} {account.terms.margin_currency}, due at {due},"

    def alert(self, account: Account, standing: Standing) -> None:
        if not 0 < standing.maintenance > standing.equity:
            self._alerted.pop(account.id, None)
        elif account.id not in self._alerted:
            self._alerted[account.id] = True
            reason = (
                f"Equity of {money.text(standing.equity)} is below the {money.text(standing.maintenance)} required."
            )
            self._risk.notify(
                account, "margin_alert", self.rules.rule, reason, equity=standing.equity, required=standing.maintenance
            )

    def _deadline(self) -> int:
        rulebook, rules = self._risk.rulebook, self.rules
        day = times.local(self._risk.core.now_ns, rulebook.zone).date()
        if rules.calendar:
            calendar = rulebook.calendars[rules.calendar]
            day = calendar.after(calendar.on_or_after(day), rules.due_after_days)
        else:
            day += timedelta(days=rules.due_after_days)
        return times.on_day(day, rules.due_at, rulebook.zone)

    def _assess_all(self) -> None:
        for account in self._risk.accounts.holders():
            standing = self._valuer.standing(account)
            if standing.equity < standing.maintenance:
                self._call(account, standing)

    def _call(self, account: Account, standing: Standing) -> None:
        risk, rule = self._risk, self.rules.rule
        parts = {
            symbol: (abs(held.quantity), self._model.maintenance(account, risk.listings.all[symbol], held, risk.prices))
            for symbol, held in account.positions().items()
        }
        demand, earlier = (
            Demand(standing.maintenance - standing.equity, self._deadline(), parts),
            self.standing.get(account.id),
        )
        if earlier is None:
            self._due.set(demand.due_ns, account.id)
        else:
            demand.amount, demand.due_ns = max(demand.amount, earlier.amount), earlier.due_ns
        self.standing[account.id] = demand
        reason = (
            f"{self._describe(account, demand)} stands: equity is {money.text(standing.equity)}, "
            f"and {money.text(standing.maintenance)} is required."
        )
        risk.notify(
            account,
            "margin_call",
            rule,
            reason,
            amount=demand.amount,
            equity=standing.equity,
            required=standing.maintenance,
        )
        if self.rules.cancels_orders:
            risk.cancel_orders(account, lambda order: order.working and not order.closing, rule, reason)

    def credit(self, account: Account, amount: int) -> None:
        demand = self.standing.get(account.id)
        if demand is not None:
            demand.amount -= max(0, amount)
            if demand.amount <= 0:
                self.drop(account)
                self._risk.notify(account, "margin_call_met", self.rules.rule, "The margin call has been met.")

    def drop(self, account: Account) -> None:
        self.standing.pop(account.id, None)
        self._due.clear(account.id)

    def _deposited(self, account: Account, asset: str, amount: int) -> None:
        self.credit(account, money.times_down(amount, self._valuer.weight(account, asset)))

    def _repositioned(self, account: Account, instrument: Instrument, before: int) -> None:
        demand, position = self.standing.get(account.id), account.position(instrument.symbol)
        if demand is None:
            return
        symbol, kept = instrument.symbol, min(abs(before), abs(position)) if position * before > 0 else 0
        size, margin = demand.parts.get(symbol, (0, 0))
        closed = min(size, abs(before) - kept)
        freed = margin * closed // size if closed else 0
        demand.parts[symbol] = (size - closed, margin - freed)
        if abs(position) > kept:
            # An order that was resting when the call was made has filled, and closing that frees margin too.
            needed = self._model.maintenance(account, instrument, account.exposures[symbol].held, self._risk.prices)
            demand.parts[symbol] = (abs(position), needed)
        self.credit(account, freed)

    def _rate_changed(self, account: Account, before: Fraction) -> None:
        assert isinstance(self._model, Flat)
        demand, share = self.standing.get(account.id), self._model.rates.rate(account) / before
        if demand is not None and share < 1:
            needed = sum(margin for _, margin in demand.parts.values())
            demand.parts = {
                symbol: (size, money.times_up(margin, share)) for symbol, (size, margin) in demand.parts.items()
            }
            self.credit(account, needed - sum(margin for _, margin in demand.parts.values()))

    def _overdue(self, account_id: str) -> None:
        account = self._risk.accounts.by_id[account_id]
        for listener in self.on_overdue:
            listener(account, f"{self._describe(account, self.standing[account_id])} has not been met.")
