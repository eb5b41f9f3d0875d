"""Answers to commands, remembered so that a command sent twice is applied once."""

from collections import deque
from dataclasses import dataclass, field
from typing import Any, Final

from google.protobuf.message import Message

from kaisho.internal.link_pb2 import Reply
from kaisho.routes import routes
from kaisho.v1 import types_pb2
from kaisho_domain.refusals import Malformed, Refusal, Unknown
from kaisho_domain.stored import Stored, stored
from kaisho_runtime.core import Outcome

REMEMBERED_REPLIES: Final = 100_000
REMEMBERED_BYTES: Final = 32 << 20


# Answers are worded, and their length decides how many are remembered.
@stored("runtime.Replies", wording="given order size")
@dataclass(slots=True)
class Replies(Stored):
    # The type of each command that is still to be answered, by its id.
    pending: dict[str, str] = field(default_factory=dict)
    given: dict[str, bytes] = field(default_factory=dict)
    order: deque[str] = field(default_factory=deque)
    size: int = 0

    def give(self, request_id: str, outcome: Outcome) -> Reply:
        reply = reply_to(request_id, self.pending.pop(request_id), outcome)
        encoded, earlier = reply.SerializeToString(), self.given.get(request_id)
        # Replay under shorter wording can still remember an answer that the writer had forgotten.
        if earlier is None:
            self.order.append(request_id)
        self.given[request_id] = encoded
        self.size += len(encoded) - len(earlier or b"")
        while len(self.order) > REMEMBERED_REPLIES or self.size > REMEMBERED_BYTES:
            self.size -= len(self.given.pop(self.order.popleft()))
        return reply


def reply_to(request_id: str, request_type: str, outcome: Outcome) -> Reply:
    if isinstance(outcome, Refusal):
        route = routes().get(request_type)
        if route is None or "refusal" not in route.method.output_type.fields_by_name:
            return Reply(id=request_id, error_code="FAILED_PRECONDITION", error=f"{outcome.rule}: {outcome.reason}")
        fields: dict[str, Any] = {"refusal": types_pb2.Refusal(rule=outcome.rule, reason=outcome.reason)}
        outcome = route.response(**fields)
    payload = outcome.SerializeToString(deterministic=True) if isinstance(outcome, Message) else outcome or b""
    return Reply(id=request_id, payload=payload)


def failure(request_id: str, error: Malformed) -> Reply:
    code = "NOT_FOUND" if isinstance(error, Unknown) else "INVALID_ARGUMENT"
    return Reply(id=request_id, error_code=code, error=str(error))
