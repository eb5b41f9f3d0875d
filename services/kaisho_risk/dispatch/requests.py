"""Requests that are answered only once matching has dealt with all that they sent it."""

from collections.abc import Callable
from dataclasses import dataclass, field
from typing import Literal, TypeVar

from google.protobuf.message import Message

from kaisho_domain.events.instructions import Done
from kaisho_domain.refusals import Refusal
from kaisho_domain.stored import Stored, stored
from kaisho_risk.accounts.order import Order
from kaisho_risk.dispatch.dispatcher import Dispatcher, SentInstruction
from kaisho_runtime.core import LATER, Core, Later, Outcome

M = TypeVar("M", bound=Message)
# These names are stored, so they never change.
Responder = Literal["", "batch", "close", "refusal", "single"]


@stored("risk.Result", wording="reason")
@dataclass(slots=True)
class Result(Stored):
    """One instruction's outcome. With a rule, it was refused."""

    rule: str = ""
    reason: str = ""
    order_id: int = 0
    status: str = ""
    filled: int = 0
    cancelled: int = 0


@stored("risk.Call")
@dataclass(slots=True)
class PendingRequest(Stored):
    request_id: str
    actor: str
    # Which of `PendingRequests.responders` makes the response, and the message that it starts from.
    responder: Responder
    message: Message | None
    results: list[Result]
    # Instructions that are queued or unanswered.
    left: int = 0


@stored("risk.OpenCalls")
@dataclass(slots=True)
class RequestRecords(Stored):
    by_number: dict[int, PendingRequest] = field(default_factory=dict)
    count: int = 0


class PendingRequests:
    def __init__(self, core: Core, dispatcher: Dispatcher) -> None:
        self._core, self._dispatcher = core, dispatcher
        self._state = core.keep(RequestRecords)
        self.open = self._state.by_number
        self.responders: dict[str, Callable[[PendingRequest], Outcome]] = {
            "": lambda request: request.message,
            "refusal": lambda request: Refusal(request.results[-1].rule, request.results[-1].reason),
        }

    def command(self, kind: type[M], handler: Callable[[M], Message | Refusal | None]) -> None:
        """Like `Core.command`, but the answer waits until matching has carried out whatever the handler sent."""

        def handle(message: M) -> Outcome | Later:
            since = self._dispatcher.sent_count
            try:
                outcome = handler(message)
            finally:
                sent = self._dispatcher.attribute(since, self._state.count + 1, 0)
            if not sent:
                return outcome
            assert not isinstance(outcome, Refusal), "A refused command must send nothing"
            self.open[self.begin("", outcome, 0)].left = sent
            return LATER

        self._core.command(kind, handle)

    def begin(self, responder: Responder, message: Message | None, slots: int) -> int:
        caller = self._core.caller
        self._state.count += 1
        self.open[self._state.count] = PendingRequest(
            caller.id, caller.actor, responder, message, [Result() for _ in range(slots)]
        )
        return self._state.count

    def answered(self, sent: SentInstruction, done: Done, order: Order | None) -> None:
        request = self.open[sent.request]
        if request.results and order is not None:
            result = request.results[sent.slot]
            if not result.order_id:
                result.cancelled += order.status == "cancelled"
            elif result.order_id == order.order_id:
                result.status, result.filled = order.status, order.filled
                if done.rule and not result.rule and not (order.sliced and not order.finished):
                    result.rule, result.reason = done.rule, done.reason
        elif done.rule and order is None:
            request.responder = "refusal"
            request.results.append(Result(done.rule, done.reason))
        self._count_down(sent.request)

    def abandon(self, sent: SentInstruction) -> None:
        request = self.open[sent.request]
        reason = (
            "A fault of the venue's own kept it from reporting the outcome, so look it up. "
            f"Quote instruction {sent.number}."
        )
        request.responder = "refusal"
        request.results.append(Result(self._core.rulebook.common.halts, reason))
        self._count_down(sent.request)

    def _count_down(self, number: int) -> None:
        request = self.open[number]
        request.left -= 1
        if not request.left:
            self.respond(number)

    def respond(self, number: int) -> None:
        request = self.open.pop(number)
        self._core.reply(request.request_id, self.responders[request.responder](request))
