"""The dead man's switch: a member's orders are cancelled unless it keeps setting a timer."""

from kaisho.v1 import members_pb2
from kaisho_domain import times
from kaisho_domain.refusals import Refusal
from kaisho_risk.accounts.accounts import Accounts
from kaisho_risk.orders.canceller import Canceller
from kaisho_rulebook.membership import DeadManSwitch
from kaisho_runtime.core import Core


class DeadManSwitches:
    def __init__(self, core: Core, accounts: Accounts, canceller: Canceller, rules: DeadManSwitch) -> None:
        self._core, self._accounts, self._canceller, self._rules = core, accounts, canceller, rules
        self._timer = core.timer("dead_man_switch", self._fire)
        core.command(members_pb2.SetDeadManSwitchRequest, self._set)
        core.query(members_pb2.GetDeadManSwitchRequest, self._get)

    def _set(self, request: members_pb2.SetDeadManSwitchRequest) -> members_pb2.SetDeadManSwitchResponse | Refusal:
        member, rules = self._accounts.named(request.account).member, self._rules
        if not 0 <= request.timeout_ns <= rules.longest:
            limit, asked = times.duration_text(rules.longest), times.duration_text(request.timeout_ns)
            return Refusal(rules.rule, f"The timeout must be from 0 to {limit}, not {asked}.")
        if request.timeout_ns:
            self._timer.set(self._core.now_ns + request.timeout_ns, member)
        else:
            self._timer.clear(member)
        return members_pb2.SetDeadManSwitchResponse(due_time_ns=self._timer.due(member))

    def _get(self, request: members_pb2.GetDeadManSwitchRequest) -> members_pb2.GetDeadManSwitchResponse:
        member = self._accounts.named(request.account).member
        return members_pb2.GetDeadManSwitchResponse(due_time_ns=self._timer.due(member))

    def _fire(self, member: str) -> None:
        reason = f"The dead man's switch was not set again by {times.instant_text(self._core.now_ns)}."
        for account in self._accounts.by_member[member]:
            self._canceller.cancel_and_notify(account, lambda _: True, self._rules.rule, reason)
