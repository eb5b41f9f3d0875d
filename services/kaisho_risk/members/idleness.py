"""Flagging a member that has stopped trading. A trade only notes the time; the timer looks when it comes due."""

from kaisho_domain import times
from kaisho_domain.events.risk import Configured
from kaisho_domain.instruments import Instrument
from kaisho_domain.orders import Fill
from kaisho_risk.accounts.accounts import Account
from kaisho_risk.accounts.order import Order
from kaisho_risk.members.business_days import end_of_days
from kaisho_risk.members.register import Member, MemberRegister
from kaisho_runtime.core import Core


class Idleness:
    def __init__(self, core: Core, register: MemberRegister, days: int) -> None:
        self._core, self._register, self._days = core, register, days
        self._members = register.by_id
        self._timer = core.timer("idle_member", lambda name: self._review(self._members[name]))

    def filled(self, account: Account, instrument: Instrument, order: Order | None, side: int, fill: Fill) -> None:
        if order is None or order.forced or fill.cancelled:
            return
        member = self._members[account.terms.member]
        member.active_ns = fill.time_ns
        if member.idle:
            member.idle = False
            self._register.record(member, "active", "It has traded again.", "")
            self._review(member)

    def member_state_changed(self, member: Member) -> None:
        if member.state == "admitted":
            member.idle, member.active_ns = False, self._core.now_ns
            self._review(member)

    def configured(self, _: Configured) -> None:
        for member in self._members.values():
            member.active_ns = member.active_ns or self._core.now_ns
            self._review(member)

    def _review(self, member: Member) -> None:
        rulebook = self._core.rulebook
        if member.idle or member.state != "admitted":
            return
        due_ns = end_of_days(
            rulebook, rulebook.hours.calendar if rulebook.hours else None, member.active_ns, self._days
        )
        if due_ns > self._core.now_ns:
            self._timer.set(due_ns, member.id)
            return
        member.idle = True
        since = times.instant_text(member.active_ns, rulebook.zone)
        self._register.record(member, "idle", f"It has not traded for {self._days} trading days, since {since}.", "")
