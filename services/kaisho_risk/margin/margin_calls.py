"""The daily margin call, and what meets it. A better price does not."""

from collections.abc import Callable
from dataclasses import dataclass, field
from datetime import timedelta
from fractions import Fraction
from typing import Final

from kaisho_domain import money, times
from kaisho_domain.events.faults import ACCOUNT
from kaisho_domain.events.matching import Traded
from kaisho_domain.instruments import Instrument
from kaisho_domain.refusals import Refusal
from kaisho_domain.revisions import Mend
from kaisho_domain.stored import Stored, stored
from kaisho_risk.accounts.accounts import Account, Accounts
from kaisho_risk.accounts.notices import Notices
from kaisho_risk.instruments.listings import Listings
from kaisho_risk.instruments.prices import Prices
from kaisho_risk.margin.equity import MarginSummary, Valuer
from kaisho_risk.margin.models import FlatModel, Model
from kaisho_risk.orders.canceller import Canceller
from kaisho_rulebook.margin import MarginCall
from kaisho_runtime.core import Core
from kaisho_runtime.review_period import remembered_effects


@stored("risk.Demand")
@dataclass(slots=True)
class IssuedMarginCall(Stored):
    amount: int
    due_ns: int
    # By symbol: what is left of the position as it was when called, and the margin that this needed then.
    parts: dict[str, tuple[int, int]]


@stored("risk.Demands")
@dataclass(slots=True)
class MarginCallRecords(Stored):
    by_account: dict[str, IssuedMarginCall] = field(default_factory=dict)
    # Those who have been told that they are below required margin, until they no longer are.
    alerted: dict[str, bool] = field(default_factory=dict)


@stored("risk.CallCredits")
@dataclass(slots=True)
class MarginCallCredits(Stored):
    """What it takes to restore an account's latest call, should a trade that went towards it be cancelled."""

    # By account, then symbol and trade id: the size that the trade closed, and the margin that this freed.
    freed: dict[str, dict[tuple[str, int], tuple[int, int]]] = field(default_factory=dict)
    # The call once it has ended. Its amount goes on falling with what would have met it.
    ended: dict[str, IssuedMarginCall] = field(default_factory=dict)


class MarginCalls:
    def __init__(
        self,
        core: Core,
        accounts: Accounts,
        listings: Listings,
        prices: Prices,
        notices: Notices,
        canceller: Canceller,
        rules: MarginCall,
        model: Model,
        valuer: Valuer,
        is_sold_out: Callable[[Account], bool],
    ) -> None:
        """`is_sold_out` says whether an account's positions are being closed for want of margin."""
        self._core, self._accounts, self._listings, self._prices = core, accounts, listings, prices
        self._notices, self._canceller, self._model, self._valuer = notices, canceller, model, valuer
        self._is_sold_out = is_sold_out
        self.rules = rules
        records = core.keep(MarginCallRecords)
        self.outstanding, self._alerted = records.by_account, records.alerted
        credits = core.keep(MarginCallCredits)
        self._freed, self._ended = credits.freed, credits.ended
        self._restores = core.has(Mend.CALLS_RESTORED)
        # An account's call has not been met in time. The str is the reason.
        self.on_overdue: Final[list[Callable[[Account, str], None]]] = []
        self._due = core.timer("margin_call_due", self._overdue)

    def refusal(self, account: Account) -> Refusal | None:
        margin_call = self.outstanding.get(account.id)
        return (
            Refusal(self.rules.rule, f"{self._describe(account, margin_call)} must be met first.")
            if margin_call
            else None
        )

    def _describe(self, account: Account, margin_call: IssuedMarginCall) -> str:
        due = times.instant_text(margin_call.due_ns, self._core.rulebook.zone)
        return f"A margin call of {money.text(margin_call.amount)} {account.terms.margin_currency}, due at {due},"

    def alert(self, account: Account, summary: MarginSummary) -> None:
        if not 0 < summary.maintenance > summary.equity:
            self._alerted.pop(account.id, None)
        elif account.id not in self._alerted:
            self._alerted[account.id] = True
            reason = f"Equity of {money.text(summary.equity)} is below the {money.text(summary.maintenance)} required."
            self._notices.notify(
                account, "margin_alert", self.rules.rule, reason, equity=summary.equity, required=summary.maintenance
            )

    def _deadline(self) -> int:
        rulebook, rules = self._core.rulebook, self.rules
        day = times.local(self._core.now_ns, rulebook.zone).date()
        if rules.calendar:
            calendar = rulebook.calendars[rules.calendar]
            day = calendar.after(calendar.on_or_after(day), rules.due_after_days)
        else:
            day += timedelta(days=rules.due_after_days)
        return times.on_day(day, rules.due_at, rulebook.zone)

    def issue_all(self) -> None:
        faults = self._core.faults
        for account in self._accounts.holders():
            if not faults.holds(ACCOUNT, account.id):
                with faults.about(ACCOUNT, account.id):
                    summary = self._valuer.summary(account)
                    if summary.equity < summary.maintenance:
                        self._issue(account, summary)

    def _issue(self, account: Account, summary: MarginSummary) -> None:
        parts = {
            symbol: (
                abs(held.quantity),
                self._model.maintenance(account, self._listings.all[symbol], held, self._prices),
            )
            for symbol, held in account.positions().items()
        }
        margin_call, earlier = (
            IssuedMarginCall(summary.maintenance - summary.equity, self._deadline(), parts),
            self.outstanding.get(account.id),
        )
        if earlier is None:
            self._due.set(margin_call.due_ns, account.id)
            self._ended.pop(account.id, None)
            self._freed.pop(account.id, None)
        else:
            margin_call.amount, margin_call.due_ns = max(margin_call.amount, earlier.amount), earlier.due_ns
        self.outstanding[account.id] = margin_call
        self._announce(account, margin_call, summary)

    def _announce(self, account: Account, margin_call: IssuedMarginCall, summary: MarginSummary) -> None:
        rule = self.rules.rule
        reason = (
            f"{self._describe(account, margin_call)} stands: equity is {money.text(summary.equity)}, "
            f"and {money.text(summary.maintenance)} is required."
        )
        self._notices.notify(
            account,
            "margin_call",
            rule,
            reason,
            amount=margin_call.amount,
            equity=summary.equity,
            required=summary.maintenance,
        )
        if self.rules.cancels_orders:
            self._canceller.cancel_and_notify(account, lambda order: order.working and not order.closing, rule, reason)

    def credit(self, account: Account, amount: int, by_trade: bool = False) -> None:
        margin_call = self.outstanding.get(account.id) or self._ended.get(account.id)
        if margin_call is None:
            return
        margin_call.amount -= max(0, amount)
        if margin_call.amount <= 0 and account.id in self.outstanding:
            self.drop(account)
            if not self._ends_in_sell_out(account, by_trade):
                self._notices.notify(account, "margin_call_met", self.rules.rule, "The margin call has been met.")

    def _ends_in_sell_out(self, account: Account, by_trade: bool) -> bool:
        """Where only part is sold, money that comes in time still meets the call."""
        rules = self._core.rulebook.sell_out
        if not self._restores or not self._is_sold_out(account):
            return False
        return by_trade or rules is None or rules.close == "everything"

    def drop(self, account: Account) -> None:
        margin_call = self.outstanding.pop(account.id, None)
        self._due.clear(account.id)
        if margin_call is not None and account.id in self._freed:
            self._ended[account.id] = margin_call

    def carry_over(self, account: Account, symbol: str, successor: str) -> None:
        """A position is about to move to its instrument's successor, which does not meet the call."""
        margin_call = self.outstanding.get(account.id)
        if margin_call is not None and symbol in margin_call.parts:
            margin_call.parts[successor] = margin_call.parts.pop(symbol)

    def deposited(self, account: Account, asset: str, amount: int) -> None:
        self.credit(account, money.times_down(amount, self._valuer.weight(account, asset)))

    def position_changed(self, account: Account, instrument: Instrument, before: int, traded: Traded) -> None:
        margin_call, position = (
            self.outstanding.get(account.id) or self._ended.get(account.id),
            account.position(instrument.symbol),
        )
        if margin_call is None:
            return
        symbol, kept = instrument.symbol, min(abs(before), abs(position)) if position * before > 0 else 0
        size, margin = margin_call.parts.get(symbol, (0, 0))
        if undone := self._freed.get(account.id, {}).pop((symbol, traded.trade_id), None):
            margin_call.parts[symbol] = (size + undone[0], margin + undone[1])
            self._restore(account, margin_call, undone[1])
            return
        closed = min(size, abs(before) - kept)
        freed = margin * closed // size if closed else 0
        margin_call.parts[symbol] = (size - closed, margin - freed)
        if abs(position) > kept and account.id in self.outstanding:
            # An order that was resting when the call was made has filled, and closing that frees margin too.
            needed = self._model.maintenance(account, instrument, account.exposures[symbol].held, self._prices)
            margin_call.parts[symbol] = (abs(position), needed)
        if freed and self._restores:
            by_trade = self._freed.setdefault(account.id, {})
            by_trade[symbol, traded.trade_id] = (closed, freed)
            if len(by_trade) > remembered_effects(self._core):
                del by_trade[next(iter(by_trade))]
        self.credit(account, freed, by_trade=True)

    def _restore(self, account: Account, margin_call: IssuedMarginCall, freed: int) -> None:
        """A trade that went towards the call has been cancelled (C-15). A call that is past its time is due at once."""
        margin_call.amount += freed
        if margin_call.amount > 0:
            self._ended.pop(account.id, None)
            self.outstanding[account.id] = margin_call
            self._due.set(max(margin_call.due_ns, self._core.now_ns), account.id)
            self._announce(account, margin_call, self._valuer.summary(account))

    def rate_changed(self, account: Account, before: Fraction) -> None:
        assert isinstance(self._model, FlatModel)
        margin_call, share = self.outstanding.get(account.id), self._model.rates.rate(account) / before
        if margin_call is not None and share < 1:
            needed = sum(margin for _, margin in margin_call.parts.values())
            margin_call.parts = {
                symbol: (size, money.times_up(margin, share)) for symbol, (size, margin) in margin_call.parts.items()
            }
            self.credit(account, needed - sum(margin for _, margin in margin_call.parts.values()))

    def _overdue(self, account_id: str) -> None:
        account = self._accounts.by_id[account_id]
        for listener in self.on_overdue:
            listener(account, f"{self._describe(account, self.outstanding[account_id])} has not been met.")
