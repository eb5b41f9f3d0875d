"""Who may place a margin order in shares, when, and in which issues."""

from dataclasses import dataclass, field

from kaisho.v1 import equities_pb2 as api
from kaisho_domain import times
from kaisho_domain.instruments import SELL, Instrument
from kaisho_domain.orders import Terms
from kaisho_domain.refusals import Refusal, shown
from kaisho_domain.stored import Stored, stored
from kaisho_risk.accounts.accounts import Account, Accounts
from kaisho_risk.accounts.order import Order
from kaisho_risk.dispatch.requests import PendingRequests
from kaisho_risk.equities.issues import Issue
from kaisho_risk.orders.canceller import Canceller
from kaisho_rulebook.equities import Shares
from kaisho_rulebook.sessions import session_at
from kaisho_runtime.core import Core


@stored("risk.MarginPermissions")
@dataclass(slots=True)
class MarginPermissions(Stored):
    """What the operator has said, by member."""

    given: dict[str, bool] = field(default_factory=dict)


class MarginOrders:
    def __init__(
        self, core: Core, accounts: Accounts, requests: PendingRequests, canceller: Canceller, shares: Shares
    ) -> None:
        self._core, self._accounts, self._canceller, self._shares = core, accounts, canceller, shares
        self._rulebook = core.rulebook
        self._given = core.keep(MarginPermissions).given
        requests.command(api.SetMarginPermissionRequest, self._permit)

    def check(self, account: Account, issue: Issue, terms: Terms) -> Refusal | None:
        if not self._given.get(account.member, self._shares.margin_by_default):
            return self._not_permitted(account.member)
        return self._hours() or self._kind(issue, terms)

    def _not_permitted(self, member: str) -> Refusal:
        return Refusal(self._shares.rule, f"The member {shown(member)} has no permission to trade on margin.")

    def _permit(self, request: api.SetMarginPermissionRequest) -> None:
        accounts = self._accounts.of_member(request.member)
        self._given[request.member] = not request.revoke
        refusal = self._not_permitted(request.member)
        for account in accounts if request.revoke else ():
            self._canceller.cancel_where(
                account, lambda order: bool(order.options.margin), refusal.rule, refusal.reason
            )

    def _hours(self) -> Refusal | None:
        hours = self._rulebook.margin_hours
        if hours is None or self._period_end_ns():
            return None
        periods = " and ".join(f"{_clock(start)} to {_clock(end)}" for start, end in hours.periods)
        closed = session_at(self._rulebook, self._core.now_ns).closed
        return closed or Refusal(hours.rule, f"Margin orders are accepted only from {periods}.")

    def _period_end_ns(self) -> int:
        """0 outside margin hours."""
        now_ns, zone, hours = self._core.now_ns, self._rulebook.zone, self._rulebook.margin_hours
        today = times.local(now_ns, zone).date()
        for start, end in hours.periods if hours else ():
            end_ns = times.on_day(today, end, zone)
            if now_ns < end_ns:
                return end_ns if times.on_day(today, start, zone) <= now_ns else 0
        return 0

    def expiry(self, _: Account, instrument: Instrument, order: Order) -> tuple[int, str] | None:
        hours = self._rulebook.margin_hours
        if hours is None or not order.options.margin or instrument.product != self._shares.product:
            return None
        return self._period_end_ns() or self._core.now_ns, hours.rule

    def _kind(self, issue: Issue, terms: Terms) -> Refusal | None:
        kinds = self._rulebook.margin_kinds
        if kinds is None:
            return Refusal(self._shares.rule, "This venue has no margin trading in shares.")
        if terms.margin == "negotiable":
            if issue.delisting and not terms.repay:
                return Refusal(
                    kinds.rule, f"{issue.symbol} is to be delisted, so no margin position in it can be opened."
                )
        elif not (issue.ever_standardized if terms.repay else issue.standardized):
            return Refusal(kinds.rule, f"{issue.symbol} is not designated for standardized margin trading.")
        elif terms.side == SELL and not terms.repay and not issue.loanable:
            return Refusal(
                kinds.rule, f"{issue.symbol} is not loanable, so a standardized sale cannot open a position."
            )
        return None


def _clock(time_of_day_ns: int) -> str:
    return f"{time_of_day_ns // times.HOUR:02d}:{time_of_day_ns % times.HOUR // times.MINUTE:02d}"
