"""The active controls. Each has an id, is notified to those it binds, can be listed and lifted, and may come due."""

from collections.abc import Callable, Iterable
from dataclasses import dataclass, field
from typing import Any, Final, TypeVar

from google.protobuf.message import Message

from kaisho.routes import routes
from kaisho.v1 import controls_pb2
from kaisho_domain import money, times, wire
from kaisho_domain.events.risk import Announcement
from kaisho_domain.instruments import Instrument
from kaisho_domain.refusals import Malformed, Refusal, Unknown, checked_text
from kaisho_domain.stored import Stored, stored
from kaisho_risk.accounts.accounts import Account, Accounts
from kaisho_risk.accounts.notices import Notices
from kaisho_risk.dispatch.requests import PendingRequests
from kaisho_runtime.core import Core
from kaisho_runtime.history import live_page, number_key

MAX_CONTROLS: Final = 10_000
ORDER_TYPES: Final = wire.Names(controls_pb2.OrderType)
ENFORCEMENTS: Final = wire.Names(controls_pb2.Enforcement)
_KINDS: Final = wire.Names(controls_pb2.ControlKind)

M = TypeVar("M", bound=Message)


@stored("risk.StandingControl", wording="description")
@dataclass(slots=True)
class ActiveControl(Stored):
    """As OperatorControl. An empty account or symbol is every one."""

    kind: str
    rule: str
    description: str
    account: str = ""
    symbol: str = ""
    due_ns: int = 0
    start_ns: int = 0
    quantity: int = 0
    order_types: list[str] = field(default_factory=list)
    asset: str = ""
    amount: int = 0
    fee: int = 0
    successor: str = ""
    enforcement: str = ""
    id: int = 0


@stored("risk.StandingControls")
@dataclass(slots=True)
class ControlRecords(Stored):
    by_id: dict[int, ActiveControl] = field(default_factory=dict)
    count: int = 0


class ActiveControls:
    def __init__(self, core: Core, accounts: Accounts, requests: PendingRequests, notices: Notices) -> None:
        self._core, self._accounts, self._requests, self._notices = core, accounts, requests, notices
        self._state = core.keep(ControlRecords)
        # An account is here only while it has controls of its own, and "" only while there are some for everyone.
        self.by_account: dict[str, dict[int, ActiveControl]] = {}
        for control in self._state.by_id.values():
            self.by_account.setdefault(control.account, {})[control.id] = control
        # By kind: what happens when one comes due, if it does not simply lapse; and what lifting one takes.
        self.on_due: Final[dict[str, Callable[[ActiveControl], None]]] = {}
        self.on_lift: Final[dict[str, Callable[[ActiveControl], Refusal | None]]] = {}
        self._timer = core.timer("control", self._due)
        core.command(controls_pb2.LiftControlRequest, self._lift)
        core.query(controls_pb2.ListControlsRequest, self._list)

    def command(self, kind: type[M], handler: Callable[[M], ActiveControl | Refusal]) -> None:
        """Handle a call that imposes a control, and answers with its id."""

        def handle(request: M) -> Message | Refusal:
            if len(self._state.by_id) >= MAX_CONTROLS:
                raise Malformed(f"{MAX_CONTROLS:,} controls already stand, which is the limit.")
            control = handler(request)
            response: Any = routes()[kind.DESCRIPTOR.full_name].response
            return control if isinstance(control, Refusal) else response(control_id=control.id)

        self._requests.command(kind, handle)

    def future(self, time_ns: int, what: str) -> int:
        if not self._core.now_ns < time_ns < times.LAST_INSTANT:
            raise Malformed(f"The {what} must be after {self.when(self._core.now_ns)}, and before 2200.")
        return time_ns

    def when(self, time_ns: int) -> str:
        return times.instant_text(time_ns, self._core.rulebook.zone)

    def impose(self, control: ActiveControl, reason: str = "") -> ActiveControl:
        """Emits a Notice and, for a control on everyone, an Announcement. Raises Malformed, changing nothing."""
        control.description = f"{control.description} {checked_text(reason, 'reason')}".strip()
        control.id = self._state.count = self._state.count + 1
        control.start_ns = max(control.start_ns, self._core.now_ns)
        self._state.by_id[control.id] = self.by_account.setdefault(control.account, {})[control.id] = control
        if control.due_ns:
            self._timer.set(control.due_ns, number_key(control.id))
        self._notify(control, "control_imposed", control.description)
        return control

    def remove(self, control: ActiveControl, reason: str = "") -> None:
        """With a reason, those it bound are told."""
        del self._state.by_id[control.id], self.by_account[control.account][control.id]
        if not self.by_account[control.account]:
            del self.by_account[control.account]
        self._timer.clear(number_key(control.id))
        if reason:
            self._notify(control, "control_ended", reason)

    def numbered(self, control_id: int) -> ActiveControl:
        if control_id not in self._state.by_id:
            raise Unknown(f"No control {control_id} stands.")
        return self._state.by_id[control_id]

    def for_everyone(self, kind: str) -> list[ActiveControl]:
        return [control for control in self.by_account.get("", {}).values() if control.kind == kind]

    def bound_accounts(self, control: ActiveControl) -> Iterable[Account]:
        accounts = self._accounts.by_id
        return [accounts[control.account]] if control.account else accounts.values()

    def _notify(self, control: ActiveControl, kind: str, text: str) -> None:
        figures = {"control_id": str(control.id), "control": control.kind}
        self._notices.notify(
            self._accounts.by_id.get(control.account), kind, control.rule, text, control.symbol, **figures
        )
        if not control.account:
            self._core.emit(
                Announcement(
                    kind=kind,
                    rule=control.rule,
                    text=text,
                    symbol=control.symbol,
                    start_ns=control.start_ns,
                    end_ns=control.due_ns,
                )
            )

    def _due(self, key: str) -> None:
        control = self._state.by_id[int(key)]
        if control.kind in self.on_due:
            self.on_due[control.kind](control)
        else:
            self.remove(control, f"This has lapsed: {control.description}")

    def _lift(self, request: controls_pb2.LiftControlRequest) -> Refusal | None:
        control = self.numbered(request.control_id)
        if control.kind in self.on_lift and (refusal := self.on_lift[control.kind](control)):
            return refusal
        self.remove(control, f"The operator has lifted this: {control.description}")
        return None

    def delisted(self, instrument: Instrument) -> None:
        for control in [each for each in self._state.by_id.values() if each.symbol == instrument.symbol]:
            self.remove(control)

    def _list(self, request: controls_pb2.ListControlsRequest) -> controls_pb2.ListControlsResponse:
        accounts, member = self._accounts, self._core.caller.member
        found: Iterable[ActiveControl] = self._state.by_id.values()
        if request.account or member:
            reached = [accounts.named(request.account)] if request.account else accounts.by_member.get(member, [])
            names = ("", *(account.id for account in reached))
            found = [control for name in names for control in self.by_account.get(name, {}).values()]
        page, token = live_page(found, lambda control: number_key(control.id), request)
        return controls_pb2.ListControlsResponse(controls=map(_message, page), next_page_token=token)


def _message(control: ActiveControl) -> controls_pb2.OperatorControl:
    return controls_pb2.OperatorControl(
        control_id=control.id,
        kind=_KINDS.number[control.kind],
        rule=control.rule,
        description=control.description,
        account=control.account,
        symbol=control.symbol,
        start_time_ns=control.start_ns,
        due_time_ns=control.due_ns,
        quantity=money.text(control.quantity) if control.kind in ("size_limit", "reduction") else "",
        order_types=[ORDER_TYPES.number[name] for name in control.order_types],
        asset=control.asset,
        amount=money.optional_text(control.amount),
        fee=money.optional_text(control.fee),
        successor=control.successor,
        enforcement=ENFORCEMENTS.number[control.enforcement],
    )
