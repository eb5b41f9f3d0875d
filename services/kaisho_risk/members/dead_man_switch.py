"""The dead man's switch: a member's orders are cancelled unless it keeps setting a timer."""

from kaisho.v1 import members_pb2
from kaisho_domain import times
from kaisho_domain.refusals import Refusal
from kaisho_risk.assembly.risk import Risk
from kaisho_rulebook.membership import DeadManSwitch


class DeadManSwitches:
    def __init__(self, risk: Risk, rules: DeadManSwitch) -> None:
        self._risk, self._rules = risk, rules
        self._timer = risk.core.timer("dead_man_switch", self._fire)
        risk.core.command(members_pb2.SetDeadManSwitchRequest, self._set)
        risk.core.query(members_pb2.GetDeadManSwitchRequest, self._get)

    def _set(self, request: members_pb2.SetDeadManSwitchRequest) -> members_pb2.SetDeadManSwitchResponse | Refusal:
        member, rules = self._risk.accounts.named(request.account).member, self._rules
        if not 0 <= request.timeout_ns <= rules.longest:
            limit, asked = times.duration_text(rules.longest), times.duration_text(request.timeout_ns)
            return Refusal(rules.rule, f"The timeout must be from 0 to {limit}, not {asked}.")
        if request.timeout_ns:
            self._timer.set(self._risk.core.now_ns + request.timeout_ns, member)
        else:
            self._timer.clear(member)
        return members_pb2.SetDeadManSwitchResponse(due_time_ns=self._timer.due(member))

    def _get(self, request: members_pb2.GetDeadManSwitchRequest) -> members_pb2.GetDeadManSwitchResponse:
        member = self._risk.accounts.named(request.account).member
        return members_pb2.GetDeadManSwitchResponse(due_time_ns=self._timer.due(member))

    def _fire(self, member: str) -> None:
        reason = f"The dead man's switch was not set again by {times.instant_text(self._risk.core.now_ns)}."
        for account in self._risk.accounts.by_member[member]:
            self._risk.cancel_orders(account, lambda _: True, self._rules.rule, reason)
